package experiments_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"regexp"
	"strings"
	"testing"

	"github.com/selfishlab/selfishlab/experiments"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/experimenttest"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
)

func Example() {
	e, err := experiments.Lookup("eta-critical")
	if err != nil {
		log.Fatal(err)
	}
	values, err := e.Defaults().With("beta", "0.5,0.9")
	if err != nil {
		log.Fatal(err)
	}
	r, err := e.Run(context.Background(), values)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Tables[0].Numbers("eta_critical"))
	// Output: [6 26]
}

// wellFormed checks what every consumer of a result relies on.
func wellFormed(t *testing.T, r *result.Result) {
	t.Helper()
	if r.Finding == "" || len(r.Tables) == 0 || len(r.Charts) == 0 {
		t.Error("the result lacks a finding, a table or a chart")
	}
	words := append([]string{r.Finding}, r.Notes...)
	files := make(map[string]bool)
	for _, table := range r.Tables {
		if files[table.Name] {
			t.Errorf("two tables are named %s", table.Name)
		}
		files[table.Name] = true
		for _, row := range table.Rows {
			if len(row) != len(table.Columns) {
				t.Fatalf("table %s has a row of %d cells", table.Name, len(row))
			}
		}
	}
	for _, chart := range r.Charts {
		if err := chart.Write(io.Discard, plots.SVG); err != nil {
			t.Error(err)
		}
		if chart.Title == "" || chart.X.Label == "" && chart.X.Categories == nil || chart.Y.Label == "" && chart.Y.Categories == nil {
			t.Errorf("chart %s lacks a title or an axis label", chart.Name)
		}
		for _, mark := range chart.Marks {
			words = append(words, mark.Label)
		}
	}
	if text := strings.Join(words, " "); regexp.MustCompile(`NaN|Inf\b|%!`).MatchString(text) {
		t.Errorf("broken text: %s", text)
	}
}

func TestEveryClaimHoldsOrDiffersForAReason(t *testing.T) {
	for _, e := range experiments.All() {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			r, err := e.Run(t.Context(), e.Defaults())
			if err != nil {
				t.Fatal(err)
			}
			wellFormed(t, r)
			seen := make(map[string]bool)
			for _, c := range r.Claims {
				if c.Verdict == result.Failed || seen[c.ID] {
					t.Errorf("%s (repeated: %v): published %q, computed %q", c.ID, seen[c.ID], c.Published, c.Computed)
				}
				seen[c.ID] = true
			}
		})
	}
}

// At the edge of each parameter's range an experiment gives a well-formed
// result, or refuses with a reason. It never fails.
func TestEdgeCases(t *testing.T) {
	edges := []string{
		"alpha=0", "alpha=1", "alpha=3", "alpha=100", "beta=0", "beta=1", "cd=0", "nodes=1", "objects=1", "capacity=0", "capacity=1", "capacity=100",
		"tr=0", "tr=2", "tl=1", "tr=0 ts=0", "last-rate=0", "spread=3", "zipf=integral", "accounting=published", "goal=net", "goal=cost", "collude=true",
	}
	for _, e := range experiments.All() {
		for _, edge := range edges {
			name, _, _ := strings.Cut(edge, "=")
			if _, err := e.Defaults().Lookup(name); err != nil {
				continue
			}
			t.Run(e.Name+"/"+edge, func(t *testing.T) {
				t.Parallel()
				r, err := e.Run(t.Context(), experimenttest.Small(e, strings.Fields(edge)...))
				if _, failed := errors.AsType[work.Failure](err); failed {
					t.Fatal(err)
				} else if err != nil {
					t.Logf("refused: %v", err)
					return
				}
				wellFormed(t, r)
			})
		}
	}
}
