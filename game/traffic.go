package game

// Traffic splits a rate of requests by where they are served.
type Traffic struct {
	Local, Remote, Origin float64
}

// Cost returns what the traffic costs.
func (t Traffic) Cost(p Prices) float64 {
	return t.Local*p.Local + t.Remote*p.Remote + t.Origin*p.Origin
}

// Gain returns what the traffic saves against fetching everything from the origin.
func (t Traffic) Gain(p Prices) float64 {
	return t.Local*(p.Origin-p.Local) + t.Remote*(p.Origin-p.Remote)
}
