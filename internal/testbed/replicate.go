package testbed

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/tsls"
)

// replicate plays one node's part in TSLS. It ends with an error that names a
// peer which falls silent.
func replicate(ctx context.Context, e *endpoint, v param.Values) (report Report, stop func(), err error) {
	g, err := scenario.Load(ctx, v, nil, new(result.Result))
	if err != nil {
		return report, func() {}, err
	}
	if len(g.Players) != len(e.peers) {
		return report, func() {}, fmt.Errorf("the game has %d nodes and there are %d peers", len(g.Players), len(e.peers))
	}
	rules := tsls.Rules{Nodes: len(e.peers), Objects: g.Objects, Prices: g.Prices, K: v.Int(scenario.K), Merit: scenario.Merits[v.Text(Order)], FilterBits: v.Int(FilterBits)}
	peer, outbox, err := tsls.NewPeer(rules, e.id, g.Players[e.id])
	if err != nil {
		return report, func() {}, err
	}

	var mu sync.Mutex
	var inbox []tsls.Message
	heard, arrived := make([]int, len(e.peers)), make(chan struct{}, 1)
	go e.hear(func(message) { e.garbage.Add(1) })
	stop = e.serve(func(m message) []byte {
		mu.Lock()
		defer mu.Unlock()
		if m.kind == step && m.seq == heard[m.from] { // anything else is a repeat
			heard[m.from], inbox = m.seq+1, append(inbox, m.step)
		}
		select {
		case arrived <- struct{}{}:
		default:
		}
		return nil
	})

	for {
		for _, m := range outbox {
			for j := range e.peers {
				if j == e.id {
					continue
				}
				if _, err := e.insist(ctx, j, message{kind: step, seq: report.Messages, step: m}); err != nil {
					return report, stop, err
				}
			}
			report.Messages, report.IDs, report.Bytes = report.Messages+1, report.IDs+len(m.Objects)+len(m.Evicted), report.Bytes+Size(m)
		}
		awaited, waiting := peer.Waiting()
		if !waiting {
			report.Objects = peer.Placement()
			return report, stop, nil
		}
		select {
		case <-arrived:
		case <-ctx.Done():
			return report, stop, ctx.Err()
		case <-time.After(2 * e.client.Timeout): // longer than the awaited node may itself spend on a dead one
			return report, stop, work.Fail(fmt.Errorf("node %d at %v has fallen silent", awaited+1, e.peers[awaited]))
		}
		mu.Lock()
		messages := inbox
		inbox, outbox = nil, nil
		mu.Unlock()
		for _, m := range messages {
			out, err := peer.Receive(m)
			if outbox = append(outbox, out...); err != nil {
				return report, stop, work.Fail(err)
			}
		}
	}
}
