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
	Own         = "placement" // the user's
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

// Objects lists a set of objects: as ranges if they are numbered, and else by name.
func Objects(g scenario.Group, objects []int) string {
	if g.ObjectNames == nil || len(objects) == 0 {
		return result.Ranges(slices.Sorted(slices.Values(objects)))
	}
	return strings.Join(ObjectNames(g, objects), ", ")
}

// Nodes words a set of nodes, such as "node 7" or "5 nodes (a, b, c and 2 more)".
func Nodes(g scenario.Group, nodes []int) string {
	const most = 3
	var names []string
	for _, j := range nodes[:min(most, len(nodes))] {
		names = append(names, g.Node(j))
	}
	list := strings.Join(names, ", ")
	switch {
	case len(nodes) == 0:
		return "no one"
	case len(nodes) == 1:
		return "node " + list
	case len(nodes) > most:
		list += fmt.Sprintf(" and %d more", len(nodes)-most)
	}
	return fmt.Sprintf("%s (%s)", result.Count(len(nodes), "node"), list)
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
