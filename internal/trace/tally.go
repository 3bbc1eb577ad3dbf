package trace

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/limit"
	"github.com/selfishlab/selfishlab/internal/topk"
	"github.com/selfishlab/selfishlab/internal/work"
)

// A Tally is a log that has been read and counted, and can be replayed until it is closed.
type Tally struct {
	*Log
	Totals []float64 // requests, by client

	sizes []int64 // by object, the largest logged; it ends at the last one that has a size
	spool *spool
}

// Count reads a log as Read does, and keeps its requests.
func Count(ctx context.Context, paths []string, stdin io.Reader, opts Options) (*Tally, error) {
	spool, err := newSpool()
	if err != nil {
		return nil, err
	}
	t := &Tally{spool: spool}
	t.Log, err = Read(ctx, paths, stdin, opts, func(r Request) {
		for int(r.Client) >= len(t.Totals) {
			t.Totals = append(t.Totals, 0)
		}
		if t.Totals[r.Client] += r.Weight; r.Size > 0 {
			for int(r.Object) >= len(t.sizes) {
				t.sizes = append(t.sizes, 0)
			}
			t.sizes[r.Object] = max(t.sizes[r.Object], r.Size)
		}
		spool.add(r)
	})
	if flushed := spool.writer.Flush(); err == nil && flushed != nil {
		err = spoolError(flushed)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

// Close releases the kept requests.
func (t *Tally) Close() { t.spool.close() }

// Busiest returns the n clients with the most requests, ties by name.
func (t *Tally) Busiest(n int) []int {
	clients := work.Indices(len(t.Totals))
	slices.SortFunc(clients, func(a, b int) int {
		return cmp.Or(cmp.Compare(t.Totals[b], t.Totals[a]), cmp.Compare(t.Clients.Name(a), t.Clients.Name(b)))
	})
	return clients[:min(n, len(clients))]
}

// A Selection is some clients of a log as nodes, and what they request as the
// catalogue. Objects keep their order of first appearance, or their numerical
// order if all their names are numbers.
type Selection struct {
	NodeNames, ObjectNames []string
	Demands                []game.Demand
	Sizes                  []int64 // 0 where the log gives none
	Stats                  Stats
	Inputs                 []result.Input

	spool        *spool
	node, object []int32 // by the log's index; −1 if not selected
}

// Select makes nodes of the given clients.
func (t *Tally) Select(ctx context.Context, clients []int) (*Selection, error) {
	if err := limit.Check("the number of nodes", float64(len(clients)), limit.Nodes, "use fewer nodes"); err != nil {
		return nil, err
	}
	s := &Selection{Stats: t.Stats, Inputs: t.Inputs, spool: t.spool,
		node: slices.Repeat([]int32{-1}, len(t.Totals)), object: slices.Repeat([]int32{-1}, t.Objects.Len())}
	for j, client := range clients {
		s.node[client], s.NodeNames = int32(j), append(s.NodeNames, t.Clients.Name(client))
	}
	err := t.spool.replay(ctx, func(client, object int32, _ float64) {
		if s.node[client] >= 0 {
			s.object[object] = 0
		}
	})
	if err != nil {
		return nil, err
	}
	s.number(t)
	return s, s.addUp(ctx)
}

// number gives the marked objects their places in the catalogue.
func (s *Selection) number(t *Tally) {
	objects := make([]topk.Item, 0, len(s.object)) // valued so that the lowest number comes first
	numbered := true
	for i, mark := range s.object {
		if mark == 0 {
			name := []byte(t.Objects.Name(i))
			objects, numbered = append(objects, topk.Item{ID: i, Value: -float64(wholeNumber(name))}), numbered && digits(name)
		}
	}
	if numbered {
		slices.SortFunc(objects, topk.Compare)
	}
	s.ObjectNames, s.Sizes = make([]string, len(objects)), make([]int64, len(objects))
	for at, item := range objects {
		if s.object[item.ID], s.ObjectNames[at] = int32(at), t.Objects.Name(item.ID); item.ID < len(t.sizes) {
			s.Sizes[at] = t.sizes[item.ID]
		}
	}
}

// addUp finds each node's demand. A lone node requests the whole catalogue, so
// its demand is dense.
func (s *Selection) addUp(ctx context.Context) error {
	var dense []float64
	sparse := make([]map[int]float64, len(s.NodeNames))
	for j := range sparse {
		sparse[j] = make(map[int]float64)
	}
	if len(sparse) == 1 {
		dense = make([]float64, len(s.ObjectNames))
	}
	err := s.spool.replay(ctx, func(client, object int32, weight float64) {
		if j := s.node[client]; j >= 0 && dense != nil {
			dense[s.object[object]] += weight
		} else if j >= 0 {
			sparse[j][int(s.object[object])] += weight
		}
	})
	s.Demands = make([]game.Demand, len(sparse))
	for j := 0; j < len(sparse) && err == nil; j++ {
		if s.Demands[j], err = game.Sparse(sparse[j]); dense != nil {
			s.Demands[j], err = game.Dense(dense)
		}
		if err != nil {
			err = fmt.Errorf("the rates of node %q add up to too much; scale them down", s.NodeNames[j])
		}
	}
	return err
}

// Scan calls visit for each request of a selected node, in the log's order.
func (s *Selection) Scan(ctx context.Context, visit func(node, object int)) error {
	return s.spool.replay(ctx, func(client, object int32, _ float64) {
		if j := s.node[client]; j >= 0 {
			visit(int(j), int(s.object[object]))
		}
	})
}

// Close releases the kept requests.
func (s *Selection) Close() { s.spool.close() }
