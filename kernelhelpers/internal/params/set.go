package params

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// Override is a new value for a parameter, as the user typed it.
type Override struct{ Name, Value string }

// ParseOverrides reads arguments of the form NAME=VALUE.
func ParseOverrides(args []string) ([]Override, error) {
	var all []Override
	for _, arg := range args {
		name, value, ok := strings.Cut(arg, "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return nil, fmt.Errorf("--set %q: write NAME=VALUE, such as --set eta=0.08", arg)
		}
		if slices.ContainsFunc(all, func(o Override) bool { return o.Name == name }) {
			return nil, fmt.Errorf("--set gives %s twice; a report has one value for it", name)
		}
		all = append(all, Override{name, value})
	}
	return all, nil
}

// Apply writes the overrides into the notebook's cells in memory. It returns the
// parameters as they then are, and the names that this notebook does not have.
// A value is parsed by its parameter's type and written anew, never pasted in.
func Apply(nb *notebook.Notebook, overrides []Override) (list []Parameter, unknown []string, err error) {
	if list, err = declared(nb); err != nil {
		return nil, nil, err
	}
	original := slices.Clone(list)
	for _, o := range overrides {
		found := false
		for i, p := range original {
			if p.Name != o.Name {
				continue
			}
			// An injected eta = 1 is an int only by accident.
			if j := slices.IndexFunc(original, func(q Parameter) bool { return q.Name == p.Name && !q.injected }); j >= 0 && p.injected {
				list[i].Type = cmp.Or(original[j].Type, p.Type)
			}
			list[i].convert = list[i].Type != p.Type
			code, err := literal(list[i].Type, o.Value)
			if err != nil {
				return nil, nil, fmt.Errorf("--set %s: %w\n%s", o.Name, err, Describe(nb.Path, effective(original)))
			}
			list[i].Default, list[i].Value, found = p.Value, code, true
		}
		if !found {
			unknown = append(unknown, o.Name)
		}
	}
	for _, p := range slices.Backward(list) {
		if p.Default == "" {
			continue
		}
		source := &nb.Cells[p.cell].Source
		*source = (*source)[:p.from] + p.code() + (*source)[p.to:]
	}
	return effective(list), unknown, nil
}

// code is the text that takes the place of the old value. It keeps a type that the old
// value gave, as in uint64(1).
func (p Parameter) code() string {
	switch {
	case p.from == p.to:
		return " = " + p.Value
	case p.Type[0] != '[' && (p.convert || strings.Contains(p.Default, p.Type+"(")):
		return p.Type + "(" + p.Value + ")"
	case p.Type == "int32" && strings.HasPrefix(p.Default, "'"):
		return "rune(" + p.Value + ")"
	}
	return p.Value
}

// Describe lists the parameters of the notebook at path, for a message.
func Describe(path string, list []Parameter) string {
	if len(list) == 0 {
		return path + " has no parameters: they are the variables of a code cell tagged parameters."
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "The parameters of %s are:", path)
	for _, p := range list {
		typ := p.Type
		if typ == "" {
			typ = "(cannot be set)"
		}
		fmt.Fprintf(table, "\n  %s\t%s\t= %.40s", p.Name, typ, strings.Join(strings.Fields(p.Value), " "))
	}
	table.Flush() // a Builder cannot fail
	return text.String()
}
