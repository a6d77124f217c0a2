package gocell

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/imports"
)

const (
	modulePath  = "example.com/sgksnb"
	helpersPath = modulePath + "/kernelhelpers"
	gonbPath    = "github.com/janpfeifer/gonb"
)

// Import is an import of a package.
type Import struct {
	Alias, Path string
	cell, line  int // zero for an import that the user left out
}

func newImport(spec *ast.ImportSpec, cell, line int) Import {
	imp := Import{cell: cell, line: line}
	imp.Path, _ = strconv.Unquote(spec.Path.Value) // the parser has checked the literal
	if spec.Name != nil {
		imp.Alias = spec.Name.Name
	}
	return imp
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// name is the name under which code refers to the package, going by its path.
// Blank and dot imports get a name that no code can use.
func (i Import) name() string {
	switch {
	case i.unnamed():
		return i.Alias + " " + i.Path
	case i.Alias != "":
		return i.Alias
	}
	return path.Base(majorVersion.ReplaceAllString(i.Path, ""))
}

func (i Import) unnamed() bool { return i.Alias == "_" || i.Alias == "." }

func (i Import) fromGoNB() bool { return strings.HasPrefix(i.Path+"/", gonbPath+"/") }

// quiet reports whether linking the package is known to leave other code as it is.
func (i Import) quiet() bool {
	return !i.unnamed() && (common[i.name()] == i.Path ||
		strings.HasPrefix(i.Path, modulePath+"/") || strings.HasPrefix(i.Path, "gonum.org/"))
}

// common holds standard packages whose name no other standard package shares.
// Knowing them spares most cells a run of goimports.
var common = func() map[string]string {
	paths := map[string]string{}
	for p := range strings.FieldsSeq(`bufio bytes cmp context errors flag fmt io log maps math math/cmplx
		os path/filepath runtime slices sort strconv strings sync time`) {
		paths[path.Base(p)] = p
	}
	return paths
}()

// ownPackages are the module's packages, which goimports finds only from inside the module.
var ownPackages = map[string]string{
	"kernelhelpers": helpersPath,
	"sgks":          modulePath + "/sgks",
	"chaos":         modulePath + "/sgks/chaos",
	"noise":         modulePath + "/sgks/noise",
}

// neededImports drops the imports that the code does not use and adds those that it lacks.
func (p *Program) neededImports(code string) ([]Import, error) {
	needed := map[string]Import{}
	for name, imp := range p.imports {
		if imp.unnamed() {
			needed[name] = imp
		}
	}
	missing := false
	for _, d := range p.code() {
		for _, name := range slices.Sorted(maps.Keys(d.qualifiers)) {
			imp, imported := p.imports[name]
			switch {
			case p.declared[name]:
			case imp.fromGoNB() || (!imported && name == "gonbui"):
				return nil, unsupported(d.cell, d.qualifiers[name], "GoNB's package "+name)
			case imported:
				needed[name] = imp
			case common[name] != "":
				needed[name] = Import{Path: common[name]}
			case ownPackages[name] != "":
				needed[name] = Import{Path: ownPackages[name]}
			default:
				missing = true
			}
		}
	}
	if missing {
		p.search(needed, code)
	}
	list := slices.Collect(maps.Values(needed))
	slices.SortFunc(list, func(a, b Import) int { return strings.Compare(a.name(), b.name()) })
	return list, nil
}

// search adds the imports that goimports finds. What it cannot find is left to the compiler to name.
func (p *Program) search(needed map[string]Import, code string) {
	known := maps.Clone(needed)
	for name, imp := range p.imports {
		if !imp.fromGoNB() && !p.declared[name] {
			known[name] = imp // its real name may differ from the end of its path
		}
	}
	fixed, err := imports.Process("", []byte(withImports(slices.Collect(maps.Values(known)), code)), nil)
	if err != nil {
		return
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", fixed, parser.ImportsOnly)
	if err != nil {
		return
	}
	for _, spec := range file.Imports {
		imp := newImport(spec, 0, 0)
		if _, ok := needed[imp.name()]; !ok && !imp.fromGoNB() {
			needed[imp.name()] = imp
		}
	}
}
