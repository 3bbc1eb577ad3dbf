package sim

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/num"
)

// A Source is where a request is served.
type Source int

// The sources.
const (
	Local Source = iota
	Remote
	Origin
)

// An Account is what happened at one node, or at several together. It holds
// counts, so that one run can be priced at any rebate.
type Account struct {
	Requests [3]int     // by Source
	Bytes    [3]float64 // likewise; 0 where objects have no sizes
	Served   int        // transfers that earn a rebate
	Pushed   int        // objects handed to peers, which cost a rebate each
	Messages int        // beyond those of ordinary searches
	Hops     int        // that objects travelled, where a Domain counts them
}

// A Ledger is the account of each node.
type Ledger []Account

// Sum returns the accounts together.
func (l Ledger) Sum() Account {
	var sum Account
	for _, a := range l {
		for source := range a.Requests {
			sum.Requests[source] += a.Requests[source]
			sum.Bytes[source] += a.Bytes[source]
		}
		sum.Hops += a.Hops
		sum.Served, sum.Pushed, sum.Messages = sum.Served+a.Served, sum.Pushed+a.Pushed, sum.Messages+a.Messages
	}
	return sum
}

// Total returns the number of requests.
func (a Account) Total() int { return a.Requests[Local] + a.Requests[Remote] + a.Requests[Origin] }

// PerRequest divides a count by the number of requests.
func (a Account) PerRequest(count int) float64 { return num.Ratio(float64(count), float64(a.Total())) }

// Share returns the share of requests that a source served.
func (a Account) Share(s Source) float64 { return a.PerRequest(a.Requests[s]) }

// ByteShare returns the share of bytes that a source served.
func (a Account) ByteShare(s Source) float64 { return num.Ratio(a.Bytes[s], floats.Sum(a.Bytes[:])) }

// Cost returns the cost per request.
func (a Account) Cost(p game.Prices) float64 {
	return game.Traffic{Local: a.Share(Local), Remote: a.PerRequest(a.Requests[Remote] + a.Pushed), Origin: a.Share(Origin)}.Cost(p)
}

// Rebate returns the rebates earned, per request made.
func (a Account) Rebate(p game.Prices) float64 { return a.PerRequest(a.Served) * p.Remote }

// A Replication is one variant's run through one stream of requests.
type Replication struct {
	Periods []Ledger
	Copies  []int // of the first World.Watch objects, at the end
}

// Measured returns each node's account after the warm-up.
func (r Replication) Measured() Ledger {
	total := make(Ledger, len(r.Periods[0]))
	for _, period := range r.Periods[1:] {
		for node, a := range period {
			total[node] = Ledger{total[node], a}.Sum()
		}
	}
	return total
}

// An Outcome is one variant's replications.
type Outcome struct {
	Variant
	Replications []Replication
}

// Estimate returns a measure of some nodes' joint account after the warm-up.
func (o Outcome) Estimate(first, end int, measure func(Account) float64) Estimate {
	return o.Each(func(r Replication) float64 { return measure(r.Measured()[first:end].Sum()) })
}

// Each returns the estimate of a value that each replication gives.
func (o Outcome) Each(value func(Replication) float64) Estimate {
	samples := make([]float64, len(o.Replications))
	for i, r := range o.Replications {
		samples[i] = value(r)
	}
	return NewEstimate(samples)
}

// Group returns a measure of the whole group's account after the warm-up.
func (o Outcome) Group(measure func(Account) float64) Estimate {
	return o.Estimate(0, len(o.Replications[0].Periods[0]), measure)
}

// Share returns the share of the group's requests that a source served.
func (o Outcome) Share(s Source) Estimate {
	return o.Group(func(a Account) float64 { return a.Share(s) })
}

// Cost returns the group's cost per request.
func (o Outcome) Cost(p game.Prices) Estimate {
	return o.Group(func(a Account) float64 { return a.Cost(p) })
}

// Sum returns the group's account over all replications.
func (o Outcome) Sum() Account {
	var all Ledger
	for _, r := range o.Replications {
		all = append(all, r.Measured()...)
	}
	return all.Sum()
}

// Class returns the cost and the rebate per request of the nodes from first up to end.
func (o Outcome) Class(first, end int, p game.Prices) (cost, rebate Estimate) {
	return o.Estimate(first, end, func(a Account) float64 { return a.Cost(p) }), o.Estimate(first, end, func(a Account) float64 { return a.Rebate(p) })
}

// Period returns the outcome with only one period measured.
func (o Outcome) Period(period int) Outcome {
	o.Replications = slices.Clone(o.Replications)
	for i, r := range o.Replications {
		o.Replications[i].Periods = []Ledger{r.Periods[0], r.Periods[period]}
	}
	return o
}
