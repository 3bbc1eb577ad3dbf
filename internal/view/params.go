package view

import (
	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
)

// Parameters returns the table of some parameters and their values.
func Parameters(name, title string, v param.Values) result.Table {
	t := result.NewTable(name, title, result.Key("parameter", "parameter"), result.Value("value", "value", 0), result.Value("range", "range", 0), result.Value("help", "meaning", 0))
	for _, p := range v.Params() {
		t.Add(result.Text(p.Name), result.Text(v.Text(p)), result.Text(p.Range()), result.Text(p.Help))
	}
	return t
}
