package notebook

import (
	"cmp"
	"encoding/json"
	"strings"
)

// kernelName is the name under which GoNB registers itself.
const kernelName = "gonb"

// file is the part of nbformat 4 that a report needs.
type file struct {
	Format   int `json:"nbformat"`
	Metadata struct {
		Kernel struct {
			Name     string `json:"name"`
			Language string `json:"language"`
		} `json:"kernelspec"`
		Language struct {
			Name string `json:"name"`
		} `json:"language_info"`
	} `json:"metadata"`
	Cells []fileCell `json:"cells"`
}

type fileCell struct {
	Type     string `json:"cell_type"`
	Source   *text  `json:"source"`
	Metadata struct {
		Tags      []string          `json:"tags"`
		Format    string            `json:"format"`
		MediaType string            `json:"raw_mimetype"`
		Defaults  map[string]string `json:"sgksnb_defaults"`
	} `json:"metadata"`
	Attachments map[string]fileBundle `json:"attachments"`
	Outputs     []fileOutput          `json:"outputs"`
}

type fileOutput struct {
	Type      string     `json:"output_type"`
	Stream    string     `json:"name"`
	Text      text       `json:"text"`
	Data      fileBundle `json:"data"`
	Value     string     `json:"evalue"`
	Traceback []string   `json:"traceback"`
}

type fileBundle map[string]json.RawMessage

// text is a string that a file may also spell as a list of pieces.
type text string

// UnmarshalJSON accepts both spellings.
func (t *text) UnmarshalJSON(data []byte) error {
	if data[0] != '[' {
		return json.Unmarshal(data, (*string)(t))
	}
	var pieces []string
	err := json.Unmarshal(data, &pieces)
	*t = text(strings.Join(pieces, ""))
	return err
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (c fileCell) cell(number int) Cell {
	cell := Cell{
		Number:      number,
		Kind:        c.Type,
		Source:      strings.TrimLeft(lineEnds.Replace(string(*c.Source)), "\ufeff"),
		Tags:        c.Metadata.Tags,
		RawFormat:   cmp.Or(c.Metadata.MediaType, c.Metadata.Format),
		Defaults:    c.Metadata.Defaults,
		Attachments: map[string]Bundle{},
		Outputs:     outputs(c.Outputs),
	}
	for name, b := range c.Attachments {
		cell.Attachments[name] = b.bundle()
	}
	return cell
}

func (f fileBundle) bundle() Bundle {
	b := Bundle{}
	for mediaType, value := range f {
		var t text
		if json.Unmarshal(value, &t) != nil {
			t = text(value) // the JSON media types hold objects
		}
		b[mediaType] = string(t)
	}
	return b
}

// outputs converts saved outputs, and joins the consecutive pieces of a stream.
func outputs(saved []fileOutput) []Output {
	var all []Output
	for i := 0; i < len(saved); i++ {
		switch o := saved[i]; o.Type {
		case "stream":
			pieces := []string{string(o.Text)}
			for ; i+1 < len(saved) && saved[i+1].Type == o.Type && saved[i+1].Stream == o.Stream; i++ {
				pieces = append(pieces, string(saved[i+1].Text))
			}
			kind := Stdout
			if o.Stream == Stderr {
				kind = Stderr
			}
			all = append(all, Output{Kind: kind, Text: strings.Join(pieces, "")})
		case "error":
			all = append(all, Output{Kind: Failure, Text: cmp.Or(o.Value, strings.Join(o.Traceback, "\n"))})
		default:
			all = append(all, Output{Kind: Display, Data: o.Data.bundle()})
		}
	}
	return all
}

// ParseOutputs decodes the JSON list of one cell's outputs.
func ParseOutputs(data []byte) ([]Output, error) {
	var saved []fileOutput
	err := json.Unmarshal(data, &saved)
	return outputs(saved), err
}

// Runnable returns a notebook file for the GoNB kernel with the cells of nb that run.
// Other cells are left empty, so that every cell keeps its number.
func (nb *Notebook) Runnable() []byte {
	cells := make([]string, len(nb.Cells))
	for i, c := range nb.Cells {
		cells[i] = `{"cell_type":"raw","metadata":{},"source":""}`
		if c.Runs() {
			var tags string
			if c.MayFail() {
				tags = `"` + mayFailTag + `"`
			}
			source, _ := json.Marshal(c.Source) // a string always marshals
			cells[i] = `{"cell_type":"code","metadata":{"tags":[` + tags + `]},"execution_count":null,"outputs":[],"source":` + string(source) + `}`
		}
	}
	return []byte(`{"nbformat":4,"nbformat_minor":4,"metadata":{"kernelspec":{"name":"` + kernelName +
		`","display_name":"Go (gonb)","language":"go"}},"cells":[` + strings.Join(cells, ",") + `]}`)
}
