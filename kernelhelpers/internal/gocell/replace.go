package gocell

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
)

// GoNB remembers variables, constants, types and functions in four maps by name. Of names that
// are declared together, as in const (A = 1; B = 2) or var a, b = f(), it writes out all when
// it meets the first. This file holds what follows from that.

// replaces reports whether GoNB forgets the whole of old once it has seen d.
func (d *decl) replaces(old *decl) bool {
	return d.kind == old.kind && len(old.names) > 0 && slices.Contains(d.names, old.names[0])
}

// declare adds d to the program, in place of the declarations that it replaces.
func (p *Program) declare(d *decl) {
	p.decls = slices.DeleteFunc(p.decls, func(old *decl) bool {
		if !d.replaces(old) {
			return false
		}
		for _, name := range old.names[1:] {
			p.lost[name] = fmt.Sprintf("as on GoNB, it was lost when cell %d declared %s again, since cell %d declares the two together; declare %s again too",
				d.cell, old.names[0], old.cell, name)
		}
		return true
	})
	p.decls = append(p.decls, d)
}

// Lost explains why an earlier cell's declaration of the name is gone, or returns "".
func (p *Program) Lost(name string) string { return p.lost[name] }

// clash returns an [*Error] if two of the program's declarations share a name.
func (p *Program) clash() error {
	owners := map[string]*decl{}
	for _, d := range p.decls {
		for _, name := range d.names {
			old := owners[name]
			switch {
			case old == nil || old == d || name == "_":
				owners[name] = d
			case old.kind != d.kind:
				return &Error{Cell: d.cell, Line: d.line, Message: fmt.Sprintf(
					"%s redeclared: cell %d declares it with %s, which GoNB does not replace by a %s; use %[3]s here too, or another name", name, old.cell, old.kind, d.kind)}
			default:
				return &Error{Cell: d.cell, Line: d.line, Message: fmt.Sprintf(
					"%s redeclared: cell %d declares it together with %s, and GoNB replaces such names only all at once; declare them all again", name, old.cell, old.names[0])}
			}
		}
	}
	return nil
}

// checkForGoNB refuses valid Go that GoNB writes out wrongly.
func (s source) checkForGoNB(g *ast.GenDecl) error {
	var paired ast.Spec // one that declares several constants
	counted, blankFirst := false, false
	for i, spec := range g.Specs {
		values, ok := spec.(*ast.ValueSpec)
		if !ok {
			return nil
		}
		if g.Tok == token.VAR {
			if len(values.Names) > 1 && len(values.Values) == 1 && values.Names[0].Name == "_" && slices.ContainsFunc(values.Names, named) {
				return s.fault(spec, "GoNB declares these variables twice, since the first is _; give it a name")
			}
			continue
		}
		for j, name := range values.Names {
			if i+j == 0 {
				blankFirst = !named(name)
			} else if blankFirst && !named(name) {
				return s.fault(name, "GoNB loses a block of constants that starts with _ and has another; give the first a name")
			}
		}
		if len(values.Names) > 1 {
			paired = spec
		}
		counted = counted || len(values.Values) == 0 || s.newDecl(g.Tok, spec, "", spec).free["iota"]
	}
	if paired != nil && counted {
		return s.fault(paired, "GoNB gives each constant a line of its own, which changes iota and repeated values; declare one to a line")
	}
	return nil
}

func named(name *ast.Ident) bool { return name.Name != "_" }

func (s source) fault(at ast.Node, message string) error {
	return &Error{Cell: s.cell, Line: s.line(at.Pos()), Message: message}
}
