package view

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/selfishlab/selfishlab/dsr"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
	"github.com/selfishlab/selfishlab/tsls"
)

// The strategies of the replication game.
const (
	Greedy      = "greedy"
	Equilibrium = "equilibrium"
	Optimum     = "optimum"
)

// A Strategy is a named placement and what it is worth.
type Strategy struct {
	Name      string
	Placement game.Placement
	dsr.Outcome
	Search   *tsls.Result  // how an equilibrium was reached, or nil
	Solution *dsr.Solution // the proof of an optimum, or nil
}

// Score evaluates a placement.
func Score(g *game.Game, name string, p game.Placement) (Strategy, error) {
	outcome, err := dsr.Evaluate(g, p)
	return Strategy{Name: name, Placement: p, Outcome: outcome}, err
}

// Solve finds and scores one of the three strategies. The options are those of
// the equilibrium.
func Solve(ctx context.Context, g *game.Game, name string, opts tsls.Options) (Strategy, error) {
	switch name {
	case Equilibrium:
		search, err := tsls.Run(g, opts)
		if err != nil {
			return Strategy{}, err
		}
		s, err := Score(g, name, search.Placement)
		s.Search = &search
		return s, err
	case Optimum:
		solution, err := dsr.Optimum(ctx, g)
		if err != nil {
			return Strategy{}, err
		}
		s, err := Score(g, name, solution.Placement)
		s.Solution = &solution
		return s, err
	}
	return Score(g, name, dsr.Greedy(g))
}

// SolveAll finds the named strategies.
func SolveAll(ctx context.Context, g *game.Game, opts tsls.Options, names ...string) ([]Strategy, error) {
	return work.Map(ctx, names, func(ctx context.Context, name string) (Strategy, error) { return Solve(ctx, g, name, opts) })
}

// Objects words a set of objects: as ranges if they are numbered, and by their
// first few names otherwise.
func Objects(g scenario.Group, objects []int) string {
	const mostNames, mostRuns = 3, 12
	if g.ObjectNames == nil || len(objects) == 0 {
		runs := strings.Split(result.Ranges(slices.Sorted(slices.Values(objects))), ", ")
		if len(runs) > mostRuns {
			return strings.Join(runs[:mostRuns/2], ", ") + fmt.Sprintf(" and more (%d in all)", len(objects))
		}
		return strings.Join(runs, ", ")
	}
	return few(objects, mostNames, g.Object)
}

// Nodes words a set of nodes.
func Nodes(g scenario.Group, nodes []int) string {
	if g.NodeNames == nil || len(nodes) == 0 {
		return Objects(scenario.Group{}, nodes)
	}
	return few(nodes, 3, g.Node)
}

func few(indices []int, most int, name func(int) string) string {
	var names []string
	for _, i := range indices[:min(most, len(indices))] {
		names = append(names, name(i))
	}
	if len(indices) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(indices)-most)
	}
	return strings.Join(names, ", ")
}

// Holdings draws who holds what: one row for each strategy and node.
func Holdings(g scenario.Group, strategies []Strategy) plots.Chart {
	const mostObjects, mostNodes = 2000, 10
	grid := &plots.Grid{Classes: []string{"held by several nodes", "the only copy"}}
	chart := plots.Chart{Name: "holdings", Title: "Who holds what", X: plots.Axis{Label: "object, by popularity"}, Grid: grid}
	width := 1
	for _, s := range strategies {
		for _, held := range s.Placement {
			width = max(width, 1+slices.Max(append(held[:len(held):len(held)], 0)))
		}
	}
	if width > mostObjects || len(g.Players) > mostNodes {
		chart.Title += fmt.Sprintf(", for the first %d nodes and %d objects", min(mostNodes, len(g.Players)), min(mostObjects, width))
	}
	for i := range min(width, mostObjects) {
		grid.X = append(grid.X, float64(i+1))
	}
	for _, s := range strategies {
		copies := s.Placement.Copies(g.Objects)
		for j, held := range s.Placement[:min(mostNodes, len(s.Placement))] {
			row := slices.Repeat([]float64{math.NaN()}, len(grid.X))
			for _, i := range held {
				if i < len(row) {
					row[i] = float64(2 - min(2, copies[i]))
				}
			}
			grid.Y, grid.Z = append(grid.Y, float64(len(grid.Y))), append(grid.Z, row)
			chart.Y.Categories = append(chart.Y.Categories, s.Name+": node "+g.Node(j))
		}
	}
	return chart
}

// Dots returns a series for a chart with categories down its side: one point
// for each, at the given values.
func Dots(name string, values []float64) plots.Series {
	s := plots.Series{Name: name, Style: plots.Points}
	for row, value := range values {
		s.Add(value, float64(row))
	}
	return s
}
