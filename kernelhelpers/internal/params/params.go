// Package params reads and overrides the values in a notebook's cells tagged parameters,
// and in the cell tagged injected-parameters that papermill adds to override them.
package params

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// Parameter is a variable or constant of a parameters cell.
type Parameter struct {
	Name    string
	Type    string // empty if it cannot be told from the cell alone
	Value   string // as Go code
	Default string // the value in the file, if it has been overridden
	Comment string

	injected bool // its cell is papermill's
	convert  bool // the new value needs a conversion to get its Type
	cell     int  // index into the notebook's cells
	from, to int  // where the value stands in the cell; equal if the value is left out
}

// List returns the notebook's parameters, in order, each with the value that it gets last.
// A cell that is not valid Go gives none, and an error.
func List(nb *notebook.Notebook) ([]Parameter, error) {
	all, err := declared(nb)
	return effective(all), err
}

// effective keeps one of the declarations of each name: the last, in the place of the first.
func effective(all []Parameter) []Parameter {
	var list []Parameter
	for _, p := range all {
		if i := slices.IndexFunc(list, func(q Parameter) bool { return q.Name == p.Name }); i >= 0 {
			p.Comment = cmp.Or(p.Comment, list[i].Comment)
			list[i] = p
		} else {
			list = append(list, p)
		}
	}
	return list
}

// declared returns every declaration of a parameter, in order.
func declared(nb *notebook.Notebook) ([]Parameter, error) {
	var all []Parameter
	for i, c := range nb.Cells {
		injected := c.Has("injected-parameters")
		if !c.Runs() || !(c.Has("parameters") || injected) {
			continue
		}
		found, line, message := parse(c.Source)
		if message != "" {
			return nil, nb.Fault(c.Number, line, "syntax error: "+message)
		}
		for _, p := range found {
			p.cell, p.injected = i, injected
			all = append(all, p)
		}
	}
	return all, nil
}

// plainGo returns the cell above and below any %%, with GoNB's commands blanked so that offsets hold.
func plainGo(source string) (declarations, main string) {
	var above, below strings.Builder
	code, continued := &above, false
	for line := range strings.Lines(source) {
		text := strings.TrimSuffix(line, "\n")
		command := strings.TrimPrefix(text, "//gonb:")
		if strings.HasPrefix(command, "%%") || strings.HasPrefix(command, "%main") {
			code = &below
		}
		if continued || strings.HasPrefix(command, "%") || strings.HasPrefix(command, "!") || strings.HasPrefix(text, "package ") {
			continued = strings.HasSuffix(text, `\`)
			line = strings.Repeat(" ", len(text)) + "\n"
		}
		code.WriteString(line)
	}
	return above.String(), below.String()
}

// header makes a cell a Go file without moving its lines.
const header = "package main;"

// parse finds the parameters of one cell, or else the line and message of its first syntax error.
func parse(source string) (found []Parameter, line int, message string) {
	code, _ := plainGo(source)
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", header+code, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		line, message = firstError(err)
		return nil, line, message
	}
	offset := func(p token.Pos) int { return files.PositionFor(p, false).Offset - len(header) }
	info := typeInfo(files, file)
	for _, d := range file.Decls {
		g, ok := d.(*ast.GenDecl)
		if !ok || (g.Tok != token.VAR && g.Tok != token.CONST) {
			continue
		}
		for _, spec := range g.Specs {
			spec := spec.(*ast.ValueSpec)
			for i, name := range spec.Names {
				p := Parameter{Name: name.Name, Type: typeName(info.Defs[name]), Comment: comment(spec, g)}
				switch {
				case name.Name == "_":
					continue
				case len(spec.Values) == len(spec.Names):
					p.from, p.to = offset(spec.Values[i].Pos()), offset(spec.Values[i].End())
					p.Value = code[p.from:p.to]
				case len(spec.Names) == 1 && g.Tok == token.VAR:
					p.from, p.to = offset(spec.End()), offset(spec.End())
					p.Value = zero(p.Type)
				default:
					continue // one of several results, or a step of iota
				}
				found = append(found, p)
			}
		}
	}
	return found, 0, ""
}

func comment(spec *ast.ValueSpec, g *ast.GenDecl) string {
	group := spec.Comment
	if group == nil {
		group = spec.Doc
	}
	if group == nil && !g.Lparen.IsValid() {
		group = g.Doc
	}
	return strings.Join(strings.Fields(group.Text()), " ")
}

// typeName spells the type of a number, truth value or string, or a slice of those.
func typeName(o types.Object) string {
	if o == nil {
		return ""
	}
	t, prefix := types.Default(o.Type()), ""
	if s, ok := t.(*types.Slice); ok {
		t, prefix = s.Elem(), "[]"
	}
	b, ok := t.(*types.Basic)
	if !ok || b.Info()&(types.IsBoolean|types.IsInteger|types.IsFloat|types.IsComplex|types.IsString) == 0 {
		return ""
	}
	return prefix + types.Typ[b.Kind()].Name()
}

func zero(typ string) string {
	switch {
	case typ == "":
		return "the zero value"
	case typ == "bool":
		return "false"
	case typ == "string":
		return `""`
	case typ[0] == '[':
		return "nil"
	}
	return "0"
}
