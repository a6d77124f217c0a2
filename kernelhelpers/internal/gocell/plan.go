package gocell

import (
	"maps"
	"slices"
)

// Program is a Go program that serves one or more consecutive cells, one per process.
type Program struct {
	Cells []*Cell

	imports  map[string]Import // by name
	decls    []*decl
	lost     map[string]string // why a name is no longer declared
	declared map[string]bool
	used     map[string]bool // the free names of decls and of the cells' main functions
}

// Plan assigns the cells that hold any code to programs, in order.
func Plan(cells []*Cell) []*Program {
	var programs []*Program
	p := &Program{imports: map[string]Import{}, lost: map[string]string{}}
	for _, c := range cells {
		if c.empty {
			continue
		}
		if programs == nil || !p.admits(c) {
			p = &Program{imports: maps.Clone(p.imports), decls: slices.Clone(p.decls), lost: maps.Clone(p.lost)}
			programs = append(programs, p)
		}
		p.add(c)
	}
	return programs
}

// admits reports whether the program's cells would compile and run just the same
// with c's declarations in place, so that c can join them.
func (p *Program) admits(c *Cell) bool {
	taken := func(name string) bool {
		_, imported := p.imports[name]
		return imported || p.declared[name] || p.used[name]
	}
	for _, imp := range c.imports {
		if old, ok := p.imports[imp.name()]; ok && old.Path == imp.Path {
			continue
		}
		automatic := common[imp.name()] == imp.Path && p.imports[imp.name()].Path == "" && !p.declared[imp.name()]
		if !automatic && (taken(imp.name()) || !imp.quiet()) {
			return false
		}
	}
	for _, d := range c.decls {
		if d.active || slices.ContainsFunc(d.names, taken) {
			return false
		}
	}
	// goimports may take one name, such as rand, for different packages in different cells.
	for _, d := range c.code() {
		for name := range d.qualifiers {
			_, imported := p.imports[name]
			if p.used[name] && !imported && !p.declared[name] && common[name] == "" && ownPackages[name] == "" {
				return false
			}
		}
	}
	return true
}

func (p *Program) add(c *Cell) {
	p.Cells = append(p.Cells, c)
	for _, imp := range c.imports {
		p.imports[imp.name()] = imp
	}
	for _, d := range c.decls {
		p.declare(d)
	}
	p.declared, p.used = map[string]bool{}, map[string]bool{}
	for _, d := range p.code() {
		for _, name := range d.names {
			p.declared[name] = true
		}
		maps.Copy(p.used, d.free)
	}
}

// code lists the cell's declarations and its main function.
func (c *Cell) code() []*decl {
	if c.main == nil {
		return c.decls
	}
	return append(slices.Clip(c.decls), c.main)
}

// code lists the program's declarations and its cells' main functions.
func (p *Program) code() []*decl {
	all := slices.Clone(p.decls)
	for _, c := range p.Cells {
		if c.main != nil {
			all = append(all, c.main)
		}
	}
	return all
}
