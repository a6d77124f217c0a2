package gocell

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
)

// GoNB remembers variables, constants, types and functions in four maps by name, so a name replaces
// only one of its own kind. It forgets all of var a, b = f() when either name is declared again. It
// writes out all of const (A = 1; B = 2) as long as it remembers A, and otherwise none.

// displaces returns the name by which d makes GoNB forget the whole of old, or "".
func (d *decl) displaces(old *decl) string {
	for i, name := range old.names {
		if d.kind == old.kind && (i == 0 || d.kind == token.VAR) && slices.Contains(d.names, name) {
			return name
		}
	}
	return ""
}

// declare adds d to the program, in place of the declarations that it displaces.
func (p *Program) declare(d *decl) {
	p.decls = slices.DeleteFunc(p.decls, func(old *decl) bool {
		cause := d.displaces(old)
		if cause == "" {
			return false
		}
		for _, name := range old.names {
			p.lost[name] = fmt.Sprintf("as on GoNB, it was lost when cell %d declared %s again, since cell %d declares the two together; declare %s again too",
				d.cell, cause, old.cell, name)
		}
		return true
	})
	for _, name := range d.names {
		delete(p.lost, name)
	}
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
					"%s redeclared: cell %d declares it together with %s, and GoNB replaces a block of constants only as a whole; declare them all again", name, old.cell, old.names[0])}
			}
		}
	}
	return nil
}

// checkConstants refuses valid blocks of constants that GoNB writes out wrongly.
func (s source) checkConstants(g *ast.GenDecl) error {
	if g.Tok != token.CONST {
		return nil
	}
	var paired ast.Spec // one that declares several constants
	counted, blankFirst := false, false
	for i, spec := range g.Specs {
		values := spec.(*ast.ValueSpec)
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
