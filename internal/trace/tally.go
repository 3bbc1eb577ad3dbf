package trace

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/limit"
	"github.com/selfishlab/selfishlab/internal/work"
)

// A Tally is the demand in a log: how much each client asks for each object.
type Tally struct {
	Stats
	Log    *Log
	Totals []float64 // by client
	Sizes  []int64   // by object, the largest logged

	rates []map[int32]float64 // by client
}

// Tally scans the log and adds up its requests.
func (l *Log) Tally(ctx context.Context) (*Tally, error) {
	t := &Tally{Log: l}
	var err error
	t.Stats, err = l.Scan(ctx, func(r Request) {
		for int(r.Client) >= len(t.rates) {
			t.rates, t.Totals = append(t.rates, make(map[int32]float64)), append(t.Totals, 0)
		}
		for int(r.Object) >= len(t.Sizes) {
			t.Sizes = append(t.Sizes, 0)
		}
		t.rates[r.Client][r.Object] += r.Weight
		t.Totals[r.Client] += r.Weight
		t.Sizes[r.Object] = max(t.Sizes[r.Object], r.Size)
	})
	return t, err
}

// Busiest returns the n clients with the most requests, ties by name.
func (t *Tally) Busiest(n int) []int {
	clients := work.Indices(len(t.Totals))
	slices.SortFunc(clients, func(a, b int) int {
		return cmp.Or(cmp.Compare(t.Totals[b], t.Totals[a]), cmp.Compare(t.Log.Clients.Name(a), t.Log.Clients.Name(b)))
	})
	return clients[:min(n, len(clients))]
}

// A Selection is some clients of a log as nodes, and what they request as the
// catalogue. Objects keep their order of first appearance, or their numerical
// order if all their names are numbers.
type Selection struct {
	Log                    *Log
	NodeNames, ObjectNames []string
	Demands                []game.Demand
	Sizes                  []int64

	node, object []int32 // by the log's index; −1 if not selected
}

// Select makes nodes of the given clients.
func (t *Tally) Select(clients []int) (*Selection, error) {
	if err := limit.Check("the number of nodes", float64(len(clients)), limit.Nodes, "use fewer nodes"); err != nil {
		return nil, err
	}
	s := &Selection{Log: t.Log, node: slices.Repeat([]int32{-1}, len(t.Totals)), object: slices.Repeat([]int32{-1}, len(t.Sizes))}
	var objects []int
	numbered := true
	for _, client := range clients {
		for i := range t.rates[client] {
			if s.object[i] < 0 {
				s.object[i], objects = 0, append(objects, int(i))
				numbered = numbered && digits([]byte(t.Log.Objects.Name(int(i))))
			}
		}
	}
	slices.SortFunc(objects, func(a, b int) int {
		if x, y := t.Log.Objects.Name(a), t.Log.Objects.Name(b); numbered {
			return cmp.Or(len(x)-len(y), strings.Compare(x, y))
		}
		return a - b
	})
	for at, i := range objects {
		s.object[i] = int32(at)
		s.ObjectNames, s.Sizes = append(s.ObjectNames, t.Log.Objects.Name(i)), append(s.Sizes, t.Sizes[i])
	}
	for j, client := range clients {
		rates := make(map[int]float64, len(t.rates[client]))
		for i, rate := range t.rates[client] {
			rates[int(s.object[i])] = rate
		}
		demand, err := game.Sparse(rates)
		if err != nil {
			return nil, fmt.Errorf("the rates of node %q add up to too much; scale them down", t.Log.Clients.Name(client))
		}
		s.node[client] = int32(j)
		s.NodeNames, s.Demands = append(s.NodeNames, t.Log.Clients.Name(client)), append(s.Demands, demand)
	}
	return s, nil
}

// Scan reads the log again, and calls visit for each request of a selected node.
func (s *Selection) Scan(ctx context.Context, visit func(node, object int)) error {
	_, err := s.Log.Scan(ctx, func(r Request) {
		if int(r.Client) < len(s.node) && int(r.Object) < len(s.object) && s.node[r.Client] >= 0 && s.object[r.Object] >= 0 {
			visit(int(s.node[r.Client]), int(s.object[r.Object]))
		}
	})
	return err
}
