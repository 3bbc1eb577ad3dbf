package firewall

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/input"
	"github.com/selfishlab/selfishlab/internal/limit"
	"github.com/selfishlab/selfishlab/internal/seed"
)

var protocols = map[string]uint32{"icmp": 1, "tcp": 6, "udp": 17}

// Read reads a rule list: rows of source, destination, source port, destination
// port, protocol and action, or a ClassBench file. That has no actions, so each
// of its rules discards with probability ½, by the seed. Since order matters, a
// line that cannot be read is an error.
func Read(ctx context.Context, path string, stdin io.Reader, seedValue int, r *result.Result) (List, error) {
	var list List
	rng, drawn := seed.Stream(seedValue, "actions", 0), false
	file, err := input.Rows(ctx, path, stdin, nil, func(lines *input.Lines, row []string) error {
		words := strings.Fields(strings.ReplaceAll(strings.Join(row, " "), " : ", ":"))
		if len(words) == 0 || len(list) == 0 && !slices.ContainsFunc(words, func(word string) bool { _, err := parseRange(strings.TrimPrefix(word, "@"), source); return err == nil }) {
			return nil // a title or a header
		}
		if address, classBench := strings.CutPrefix(words[0], "@"); classBench && len(words) >= fields {
			words, drawn = slices.Concat([]string{address}, words[1:fields], []string{[]string{"accept", "discard"}[rng.IntN(2)]}), true
		}
		rule, err := parseRule(words)
		if list = append(list, rule); err != nil {
			return lines.Error(err)
		}
		return limit.Check("the number of rules", float64(len(list)), limit.FirewallRules, "give a shorter list")
	})
	if err == nil && len(list) == 0 {
		err = fmt.Errorf("%s holds no rule; expected rows of source, destination, source port, destination port, protocol and action", file.Name)
	}
	if r.Inputs = append(r.Inputs, file); drawn {
		r.Notes = append(r.Notes, "ClassBench rules have no actions, so each was made to accept or discard at random, by the seed.")
	}
	return list, err
}

func parseRule(words []string) (rule Rule, err error) {
	if len(words) != fields+1 {
		return rule, fmt.Errorf("%d fields where 6 are needed: source, destination, source port, destination port, protocol, action", len(words))
	}
	for field := range rule.Box {
		if rule.Box[field], err = parseRange(words[field], field); err != nil {
			return rule, err
		}
	}
	switch strings.ToLower(words[fields]) {
	case "discard", "deny", "drop":
		rule.Discard = true
	case "accept", "permit", "allow":
	default:
		return rule, fmt.Errorf("the action %q is neither accept nor discard", words[fields])
	}
	return rule, nil
}

// parseRange reads "*", an IPv4 address or prefix, a number, "low-high" or
// "low:high" (perhaps open at one end), a protocol's name, or ClassBench's "0x06/0xFF".
func parseRange(text string, field int) (Range, error) {
	text = strings.TrimSuffix(strings.ToLower(text), "/0xff")
	if number, ok := protocols[text]; ok && field == protocol {
		return Range{number, number}, nil
	} else if text == "*" || text == "any" || field == protocol && strings.HasSuffix(text, "/0x00") {
		return everything[field], nil
	}
	if field <= destination {
		if !strings.Contains(text, "/") {
			text += "/32"
		}
		prefix, err := netip.ParsePrefix(text)
		if err != nil || !prefix.Addr().Is4() {
			return Range{}, fmt.Errorf("%q is not an IPv4 address, a prefix or *", strings.TrimSuffix(text, "/32"))
		}
		low := binary.BigEndian.Uint32(prefix.Masked().Addr().AsSlice())
		return Range{low, low | uint32(uint64(math.MaxUint32)>>prefix.Bits())}, nil
	}
	first, second, _ := strings.Cut(strings.Replace(text, ":", "-", 1), "-")
	if strings.HasPrefix(text, ":") {
		first = "0"
	}
	if strings.HasSuffix(text, ":") || strings.HasSuffix(text, "-") {
		second = fmt.Sprint(everything[field].High)
	}
	base := 10
	if strings.HasPrefix(text, "0x") {
		base = 0
	}
	low, errLow := strconv.ParseUint(first, base, 32)
	high, errHigh := strconv.ParseUint(cmp.Or(second, first), base, 32)
	if errLow != nil || errHigh != nil || low > high || high > uint64(everything[field].High) {
		return Range{}, fmt.Errorf("%q is not *, or a number or range from 0 to %d", text, everything[field].High)
	}
	return Range{uint32(low), uint32(high)}, nil
}
