package trace

import (
	"bytes"

	"github.com/selfishlab/selfishlab/internal/input"
)

// parseCLF reads Common and Combined Log Format:
//
//	[vhost] client [ident user] [time] "request" status [size ["referer" "agent"]]
//
// The request ends at the first quote that a status follows, since real logs
// hold unescaped quotes and spaces in URLs.
func parseCLF(line []byte, r *record) error {
	who, rest, _ := bytes.Cut(line, []byte(" ["))
	when, rest, found := bytes.Cut(rest, []byte(`] "`))
	if !found || len(who) == 0 {
		return input.Malformed(`expected client [time] "request" status`)
	}
	r.time = when
	first, others, _ := bytes.Cut(who, []byte(" "))
	second, _, _ := bytes.Cut(others, []byte(" "))
	r.client = bytes.TrimSuffix(first, []byte(",")) // the first of a chain of proxies
	if fields := 1 + bytes.Count(who, []byte(" ")); (fields == 2 || fields >= 4) && len(r.client) == len(first) && len(second) > 0 && string(second) != "-" {
		r.site, r.client = first, second
	}
	if string(r.client) == "-" {
		r.client = r.client[:0]
	}
	for end := 0; end+5 <= len(rest); end++ {
		if rest[end] != '"' || rest[end+1] != ' ' {
			continue
		}
		status, after, _ := bytes.Cut(rest[end+2:], []byte(" "))
		if len(status) == 3 && digits(status) {
			r.method, r.object = splitRequest(rest[:end])
			r.status = status
			r.size, _, _ = bytes.Cut(after, []byte(" "))
			return nil
		}
	}
	return input.Malformed("no status follows the request")
}
