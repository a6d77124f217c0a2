package params

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/scanner"
	"go/token"
	"go/types"
	"math"
)

// typeInfo infers the types that follow from the cell alone. It knows the constants
// of package math as well, which a length such as 32*math.Pi needs.
func typeInfo(files *token.FileSet, file *ast.File) *types.Info {
	mathPackage := types.NewPackage("math", "math")
	for name, value := range map[string]float64{"Pi": math.Pi, "E": math.E, "Sqrt2": math.Sqrt2, "Ln2": math.Ln2} {
		mathPackage.Scope().Insert(types.NewConst(token.NoPos, mathPackage, name, types.Typ[types.UntypedFloat], constant.MakeFloat64(value)))
	}
	mathPackage.MarkComplete()

	imported := *file
	spec := &ast.ImportSpec{Path: &ast.BasicLit{Kind: token.STRING, Value: `"math"`}}
	imported.Decls = append([]ast.Decl{&ast.GenDecl{Tok: token.IMPORT, Specs: []ast.Spec{spec}}}, file.Decls...)
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
	config := types.Config{Importer: onlyPackage{mathPackage}, IgnoreFuncBodies: true, Error: func(error) {}}
	_, _ = config.Check("main", files, []*ast.File{&imported}, info) // what is unknown here gets no type
	return info
}

// onlyPackage is an importer that knows one package.
type onlyPackage struct{ known *types.Package }

// Import implements types.Importer.
func (o onlyPackage) Import(path string) (*types.Package, error) {
	if path != o.known.Path() {
		return nil, errors.ErrUnsupported
	}
	return o.known, nil
}

func firstError(err error) (line int, message string) {
	if list, ok := errors.AsType[scanner.ErrorList](err); ok && len(list) > 0 {
		return list[0].Pos.Line, list[0].Msg
	}
	return 0, err.Error()
}
