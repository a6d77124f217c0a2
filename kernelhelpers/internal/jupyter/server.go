package jupyter

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
)

// server is what a running Jupyter writes down about itself.
type server struct {
	URL, Token string
	Socket     string `json:"sock"` // if it listens on a Unix socket
	Base       string `json:"base_url"`
}

var errOpen = errors.New("JupyterLab was stopped, since it asks for no token and every user of this machine could run code as you: " +
	"remove the setting of a token or an identity provider from your arguments, or from your Jupyter configuration (\"jupyter --paths\" lists its folders)")

// address is the URL of page with the token, or "" until the server answers: it writes its address down before it does.
// It returns errOpen if the server has no token, or lists its files without one.
func (inst *Installation) address(ctx context.Context, page string) (string, error) {
	entries, _ := os.ReadDir(inst.scratch)
	for _, entry := range entries {
		if ok, _ := filepath.Match("jpserver-*.json", entry.Name()); !ok {
			continue
		}
		var s server
		if text, _ := os.ReadFile(filepath.Join(inst.scratch, entry.Name())); json.Unmarshal(text, &s) != nil {
			continue
		}
		if s.Token == "" {
			return "", errOpen
		}
		switch status := s.askAsStranger(ctx); status {
		case 0:
		case http.StatusOK:
			return "", errOpen
		default:
			return s.URL + page + "?token=" + url.QueryEscape(s.Token), nil
		}
	}
	return "", nil
}

// askAsStranger returns the status of a request for the list of files that has no token, or 0 if there is no answer.
func (s server) askAsStranger(ctx context.Context) int {
	// The request holds no secret, so a certificate of the user's own making will do. It takes no proxy, and follows no redirect.
	transport := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}
	base := s.URL
	if s.Socket != "" {
		base = "http://localhost" + s.Base
		transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "unix", s.Socket)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, probeLimit)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, base+"api/contents", nil)
	if err != nil {
		return 0
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0
	}
	response.Body.Close()
	return response.StatusCode
}
