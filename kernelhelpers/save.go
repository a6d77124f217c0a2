package kernelhelpers

import (
	"fmt"
	"html"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
	"example.com/sgksnb/kernelhelpers/internal/parts"
	"example.com/sgksnb/sgks"
)

// SaveOption is an argument of [Save]: a [Param] or [Times].
type SaveOption struct {
	parameters []parameter
	times      []float64
}

// Param makes [Save] record one more parameter, such as the seed of a path. In an .npz, true and false are of the type bool.
func Param[T Number | ~string | ~bool](name string, value T) SaveOption {
	return SaveOption{parameters: []parameter{given(name, value)}}
}

// Times makes [Save] write a field, an overlay, a solution or an ensemble at these times.
func Times(times ...float64) SaveOption { return SaveOption{times: times} }

// writers holds a way to write one item for each extension that suits it.
type writers map[string]func(io.Writer) error

// Save writes the item to a file, in the format that the extension names. It makes the folder if need be,
// and replaces an earlier file only by a whole new one.
//
//	*Figure                  .png .svg .pdf .gif .html, and its numbers as .csv .npz
//	*Table                   .csv .npz .md .tex .html
//	*sgks.Field, Overlay     .csv .npz: t, x and the values, at every saved time
//	*sgks.Solution           .csv .npz: t, x, mean, variance, coefficients and indices, at the multiples of T/6
//	*sgks.Moments            .csv .npz: t, x, mean, variance and their standard errors
//	*sgks.ErrorSample        .csv .npz: t and the errors of each path
//
// The file holds any warning, and the parameters that were used: .md and .tex only those of the caption. See also [Figure.Acknowledge].
// Save starts no solve to check a resolution set by hand: if nothing has, the file says so under resolution_check.
// A .csv or .npz also records the initial data and the noise: input_initial and input_sigma[motion] at the points
// input_x, or for FourierNoise input_amplitude at input_k.
// Robin conditions are named but not stored. In the name of an array, each run of spaces and punctuation becomes _.
// Labels that differ only in a sign have it spelled out, as in eta_0_1 and eta_minus_0_1.
func Save[T *Figure | *Table | Overlay | *sgks.Field | *sgks.Solution | *sgks.Moments | *sgks.ErrorSample](file string, item T, options ...SaveOption) {
	need("Save", "item", item)
	if parts.InTask() {
		return // the program that submitted the task wrote this file, and may have replaced it since
	}
	saving.Add(1)
	defer saving.Add(-1)
	var (
		extra remarks
		times []float64
	)
	for _, o := range options {
		extra.record(o.parameters)
		times = append(times, o.times...)
	}
	var (
		data    dataset
		formats = writers{}
	)
	switch item := any(item).(type) {
	case *Figure:
		f := &Figure{item.sheet, item.about, item.with(extra)}
		data = f.dataset()
		formats = writers{".png": whole(f.PNG), ".svg": whole(f.SVG), ".pdf": whole(f.PDF), ".gif": whole(f.GIF), ".html": page(f.about, f, f.remarks)}
	case *Table:
		data = item.dataset()
		formats = writers{".md": whole(item.Markdown), ".tex": whole(item.LaTeX), ".html": page("Table", item, item.with(extra))}
	case *sgks.ErrorSample:
		data = sampleData(item)
	case Overlay:
		data, times = overlayData(item, times), nil
	case *sgks.Field:
		data, times = overlayData(Fields("u", item), times), nil
	case *sgks.Solution:
		data, times = solutionData(item, times), nil
	case *sgks.Moments:
		data, times = momentsData(item, times), nil
	}
	if times != nil {
		failf("Save: Times does not apply to a %T: it is for fields, solutions and ensembles", item)
	}
	data.remarks = data.with(extra)
	formats[".csv"], formats[".npz"] = data.writeCSV, data.writeNPZ
	write := formats[strings.ToLower(filepath.Ext(file))]
	if write == nil {
		failf("Save: cannot write a %T as %q: end the name with one of %s", item, file, strings.Join(slices.Sorted(maps.Keys(formats)), " "))
	}
	if err := atomicfile.Write(file, write); err != nil {
		failf("Save: cannot write %q: %v: choose another name or folder", file, err)
	}
}

func whole[T string | []byte](content func() T) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write([]byte(content()))
		return err
	}
}

// page wraps an item in an HTML document.
func page(title string, item Displayable, r remarks) func(io.Writer) error {
	return whole(func() string {
		lines := apply(remarks{parameters: r.parameters}.comments(), html.EscapeString)
		return fmt.Sprintf("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>%s</title>\n<meta name=\"description\" content=\"%s\">\n<body style=\"font-family:sans-serif\">\n%s\n<p><small>%s</small></p>\n",
			html.EscapeString(title), html.EscapeString(r.warningsText("")), item.HTML(), strings.Join(lines, "; "))
	})
}
