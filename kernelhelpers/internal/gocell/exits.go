package gocell

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// ExitID is the id of a display that holds no HTML, but the place where the cell is about to end its process.
const ExitID = private + "Exit"

var exits = []string{"os.Exit", "log.Fatal", "log.Fatalf", "log.Fatalln"}

// markExits makes each call that ends the process tell its place first, since it leaves no stack trace.
func markExits(code string) string {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", code, parser.SkipObjectResolution)
	if err != nil {
		return code // the compiler will say why
	}
	var marked strings.Builder
	done := 0
	for n := range ast.Preorder(file) {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			continue
		}
		if f, ok := call.Fun.(*ast.SelectorExpr); ok && slices.Contains(exits, types.ExprString(f)) {
			from, to := files.Position(f.Pos()), files.Position(f.End())
			fmt.Fprintf(&marked, "%s%s(%q, %s)", code[done:from.Offset], ExitID, from.String(), code[from.Offset:to.Offset])
			done = to.Offset
		}
	}
	return marked.String() + code[done:]
}
