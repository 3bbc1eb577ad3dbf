package trace

import "strings"

// smallNumber bounds the names that Names looks up by value.
const smallNumber = 1 << 24

// Names numbers distinct names in order of first appearance.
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
	n.text.Write(name)
	n.ends = append(n.ends, n.text.Len())
	return int32(len(n.ends) - 1)
}

func (n *Names) id(name []byte) int32 {
	if value := int(wholeNumber(name)); value > 0 && value < smallNumber && name[0] != '0' {
		if value >= len(n.byValue) {
			n.byValue = append(n.byValue, make([]int32, value+1-len(n.byValue))...)
		}
		if n.byValue[value] == 0 {
			n.byValue[value] = 1 + n.add(name)
		}
		return n.byValue[value] - 1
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
