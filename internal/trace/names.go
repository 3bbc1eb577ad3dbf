package trace

import (
	"slices"
	"strconv"
	"strings"
)

// smallNumber bounds the names that Names looks up by value.
const smallNumber = 1 << 24

// Names numbers distinct names in order of first appearance, or nearly so where
// some are numbers and some are not.
type Names struct {
	text strings.Builder // all the names in a row, which spares the collector
	ends []int
	ids  map[string]int32
	// byValue holds 1 + the index of each name that is a small number. Most
	// research traces name objects so, and a table is far quicker than a map.
	byValue []int32
}

// Len returns the number of names.
func (n *Names) Len() int { return len(n.ends) }

// Name returns the name of an index.
func (n *Names) Name(id int) string {
	if id == 0 {
		return n.text.String()[:n.ends[0]]
	}
	return n.text.String()[n.ends[id-1]:n.ends[id]]
}

func (n *Names) add(name []byte) int32 {
	if len(n.ends) == cap(n.ends) { // double, where append would add only a quarter
		n.ends = slices.Grow(n.ends, len(n.ends))
		n.text.Grow(n.text.Len())
	}
	n.text.Write(name)
	n.ends = append(n.ends, n.text.Len())
	return int32(len(n.ends) - 1)
}

func (n *Names) id(name []byte) int32 { return n.resolve(n.key(name)) }

// resolve turns a key into an index.
func (n *Names) resolve(key int32) int32 {
	if key >= 0 {
		return key
	}
	if n.byValue[-key] == 0 {
		var digits [8]byte
		n.byValue[-key] = 1 + n.add(strconv.AppendInt(digits[:0], int64(-key), 10))
	}
	return n.byValue[-key] - 1
}

// resolveObjects resolves the keys of some requests' objects. A loop that only
// looks them up goes first, because there its cache misses overlap.
func (n *Names) resolveObjects(requests []Request) {
	var known [batchSize]int32
	for at := 0; at < len(requests) && n.byValue != nil; at++ {
		known[at] = n.byValue[max(0, -requests[at].Object)]
	}
	for at := range requests {
		if r := &requests[at]; known[at] > 0 {
			r.Object = known[at] - 1
		} else {
			r.Object = n.resolve(r.Object)
		}
	}
}

// key returns a name's index or, for a small number, that number negated.
func (n *Names) key(name []byte) int32 {
	if value := int(wholeNumber(name)); value > 0 && value < smallNumber && name[0] != '0' {
		if value >= len(n.byValue) {
			n.byValue = append(n.byValue, make([]int32, value+1)...)
		}
		return int32(-value)
	}
	id, ok := n.ids[string(name)]
	if !ok {
		if n.ids == nil {
			n.ids = make(map[string]int32)
		}
		id = n.add(name)
		n.ids[string(name)] = id
	}
	return id
}
