package params

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// Defeated returns a warning for each place where a later cell gives a value
// of its own to a parameter that [Apply] has overridden.
func Defeated(nb *notebook.Notebook, list []Parameter) []string {
	var warnings []string
	for i, c := range nb.Cells {
		if !c.Runs() {
			continue
		}
		declarations, main := plainGo(c.Source)
		var code string
		if main != "" {
			code = "func main() {" + main + "\n}"
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", header+declarations+code, parser.SkipObjectResolution)
		if err != nil {
			continue // running the cell tells of the fault
		}
		for _, name := range bound(file) {
			at := files.PositionFor(name.Pos(), false)
			if slices.ContainsFunc(list, func(p Parameter) bool {
				return p.Name == name.Name && p.Default != "" && (i > p.cell || i == p.cell && at.Offset-len(header) >= len(declarations))
			}) {
				warnings = append(warnings, fmt.Sprintf("%s: %s gets another value here, which replaces that of --set; remove this one, or rename it",
					nb.Place(c.Number, at.Line), name.Name))
			}
		}
	}
	return warnings
}

// bound lists the names that a cell gives a value: in its declarations, and in the outermost
// statements of its main and init functions. A loop over values of a parameter is not one.
func bound(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	bind := func(name *ast.Ident, values []ast.Expr) {
		if !slices.ContainsFunc(values, func(e ast.Expr) bool { return mentions(e, name.Name) }) {
			names = append(names, name)
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl, *ast.DeclStmt, *ast.BlockStmt:
			return true
		case *ast.FuncDecl:
			return n.Name.Name == "main" || n.Name.Name == "init" || strings.HasPrefix(n.Name.Name, "init_")
		case *ast.ValueSpec:
			for _, name := range n.Names {
				bind(name, n.Values)
			}
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				if name, ok := target.(*ast.Ident); ok && (n.Tok == token.ASSIGN || n.Tok == token.DEFINE) {
					bind(name, n.Rhs)
				}
			}
		}
		return false
	})
	return names
}

// mentions reports whether the expression holds the name, as a value that is derived from the parameter does.
func mentions(e ast.Expr, name string) bool {
	for n := range ast.Preorder(e) {
		if id, ok := n.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}
