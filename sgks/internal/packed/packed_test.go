package packed

import (
	"math"
	"reflect"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	want := Table[float32]{{1, float32(math.Inf(1)), -0.1}, {0, 1e-40, 3}}
	data, err := want.GobEncode()
	if err != nil {
		t.Fatal(err)
	}
	var got Table[float32]
	if err := got.GobDecode(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for n := range data {
		if got.GobDecode(data[:n]) == nil {
			t.Errorf("%d of %d bytes were accepted", n, len(data))
		}
	}
}
