package gocell

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// decl is a declaration that later cells may replace.
type decl struct {
	kind       token.Token // TYPE, CONST, VAR or FUNC
	names      []string    // a method is Type.Name; blank names are left out, except among constants
	text       string
	cell, line int
	free       map[string]bool // the names that it uses and its cell does not declare
	qualifiers map[string]int  // those of them that stand before a dot, with a line where they do
	active     bool            // its mere presence may run code
}

// source is a parsed cell, from which declarations are cut.
type source struct {
	cell  int
	code  string
	files *token.FileSet
}

func (s source) line(p token.Pos) int { return s.files.PositionFor(p, false).Line }

func (s source) cut(from, to token.Pos) string {
	return s.code[s.files.PositionFor(from, false).Offset:s.files.PositionFor(to, false).Offset]
}

// parseGo collects the imports and declarations of a cell without commands.
func (c *Cell) parseGo(code string) error {
	s := source{c.Number, header + code, token.NewFileSet()}
	file, err := parser.ParseFile(s.files, "", s.code, 0)
	if err != nil {
		return syntaxError(c.Number, err)
	}
	for _, spec := range file.Imports {
		c.imports = append(c.imports, newImport(spec, c.Number, s.line(spec.Pos())))
	}
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.GenDecl:
			if err := s.checkConstants(d); err != nil {
				return err
			}
			c.decls = append(c.decls, s.general(d)...)
		case *ast.FuncDecl:
			if d.Recv != nil || d.Name.Name != "main" {
				c.decls = append(c.decls, s.function(d))
				continue
			}
			if c.main != nil {
				return s.fault(d, "the cell has two main functions (%% starts one)")
			}
			c.main = s.newDecl(token.FUNC, d, "func "+entry(c.Number)+s.cut(d.Name.End(), d.End()), d)
		}
	}
	return nil
}

// newDecl makes a declaration that starts on the line of at, and uses what the parts use.
func (s source) newDecl(kind token.Token, at ast.Node, text string, parts ...ast.Node) *decl {
	d := &decl{kind: kind, text: text, cell: s.cell, line: s.line(at.Pos()), free: map[string]bool{}, qualifiers: map[string]int{}}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && x.Obj == nil && d.qualifiers[x.Name] == 0 {
				d.qualifiers[x.Name] = s.line(x.Pos())
			}
			ast.Inspect(n.X, visit)
			return false
		case *ast.Ident:
			if n.Obj == nil {
				d.free[n.Name] = true
			}
		}
		return true
	}
	for _, part := range parts {
		if part != nil {
			ast.Inspect(part, visit)
		}
	}
	return d
}

func (d *decl) declare(names ...*ast.Ident) {
	for _, n := range names {
		if named(n) {
			d.names = append(d.names, n.Name)
		}
	}
}

func (s source) function(f *ast.FuncDecl) *decl {
	d := s.newDecl(token.FUNC, f, s.cut(f.Pos(), f.End()), f)
	switch name := f.Name.Name; {
	case f.Recv != nil:
		var receiver string
		for _, field := range f.Recv.List {
			for n := range ast.Preorder(field.Type) {
				if id, ok := n.(*ast.Ident); ok && receiver == "" {
					receiver = id.Name
				}
			}
		}
		d.names = []string{receiver + "." + name}
		d.active = d.free[receiver] // a method on an earlier type changes the interfaces that it meets
	case name == "init" || strings.HasPrefix(name, "init_"):
		d.names, d.active = []string{name}, true
		d.text = "func init" + s.cut(f.Name.End(), f.End())
	default:
		d.declare(f.Name)
	}
	return d
}

// general splits a declaration into the pieces that can be replaced one by one.
func (s source) general(g *ast.GenDecl) []*decl {
	if g.Tok == token.CONST { // iota and omitted values tie a block together
		d := s.newDecl(g.Tok, g, s.cut(g.Pos(), g.End()), g)
		for _, spec := range g.Specs {
			for _, n := range spec.(*ast.ValueSpec).Names {
				d.names = append(d.names, n.Name)
			}
		}
		return []*decl{d}
	}
	var decls []*decl
	for _, spec := range g.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			d := s.newDecl(g.Tok, spec, "type "+s.cut(spec.Pos(), spec.End()), spec)
			d.declare(spec.Name)
			decls = append(decls, d)
		case *ast.ValueSpec:
			decls = append(decls, s.variables(spec)...)
		}
	}
	return decls
}

func (s source) variables(spec *ast.ValueSpec) []*decl {
	if len(spec.Values) > 0 && len(spec.Values) != len(spec.Names) { // var a, b = f()
		d := s.newDecl(token.VAR, spec, "var "+s.cut(spec.Pos(), spec.End()), spec)
		d.declare(spec.Names...)
		d.active = true
		return []*decl{d}
	}
	var decls []*decl
	for i, name := range spec.Names {
		text := "var " + name.Name
		if spec.Type != nil {
			text += " " + s.cut(spec.Type.Pos(), spec.Type.End())
		}
		var d *decl
		if len(spec.Values) == 0 {
			d = s.newDecl(token.VAR, name, text, spec.Type)
		} else {
			value := spec.Values[i]
			d = s.newDecl(token.VAR, value, text+" = "+s.cut(value.Pos(), value.End()), spec.Type, value)
			d.active = !inert(value)
		}
		d.declare(name)
		decls = append(decls, d)
	}
	return decls
}

// inert reports whether evaluating e can neither run the user's code nor panic.
func inert(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.BasicLit, *ast.Ident, *ast.FuncLit:
		return true
	case *ast.SelectorExpr:
		x, ok := e.X.(*ast.Ident)
		return ok && x.Name == "math" && e.Sel.Name == "Pi"
	case *ast.ParenExpr:
		return inert(e.X)
	case *ast.UnaryExpr:
		return e.Op != token.ARROW && inert(e.X)
	case *ast.BinaryExpr:
		_, literal := e.Y.(*ast.BasicLit)
		return (literal || e.Op == token.ADD || e.Op == token.SUB || e.Op == token.MUL) && inert(e.X) && inert(e.Y)
	case *ast.CompositeLit:
		return !slices.ContainsFunc(e.Elts, func(e ast.Expr) bool { return !inert(e) })
	}
	return false
}
