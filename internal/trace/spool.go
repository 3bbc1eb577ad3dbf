package trace

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"

	"github.com/selfishlab/selfishlab/internal/work"
)

// A spool keeps a log's kept requests in a temporary file, eight bytes each.
// Further passes then need no parsing, work for pipes too, and take no memory.
type spool struct {
	file    *os.File
	buffer  []byte
	err     error // the first in writing
	records int64
}

const chunkSize = 1 << 17

// weighted marks a request whose weight, not being 1, is the next record.
const weighted = 1 << 63

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "selfishlab-*")
	if err != nil {
		return nil, spoolError(err)
	}
	os.Remove(file.Name()) // at once where the system allows it, so that no kill leaves it behind
	return &spool{file: file, buffer: make([]byte, 0, chunkSize)}, nil
}

func spoolError(err error) error {
	return work.Fail(fmt.Errorf("cannot keep a temporary copy of the requests: %w; set TMPDIR to a folder with room", err))
}

func (s *spool) close() {
	s.file.Close()
	os.Remove(s.file.Name())
}

func (s *spool) add(r Request) {
	record := uint64(r.Client)<<32 | uint64(r.Object)
	if r.Weight != 1 {
		s.put(record | weighted)
		record = math.Float64bits(r.Weight)
	}
	s.put(record)
}

func (s *spool) put(record uint64) {
	s.records++
	if s.buffer = binary.LittleEndian.AppendUint64(s.buffer, record); len(s.buffer) == chunkSize {
		s.flush()
	}
}

// flush writes what is buffered, and returns the first error of any write.
func (s *spool) flush() error {
	if s.err == nil {
		_, s.err = s.file.Write(s.buffer)
	}
	s.buffer = s.buffer[:0]
	return s.err
}

// replay calls visit for each request. Replays may run at the same time.
func (s *spool) replay(ctx context.Context, visit func(client, object int32, weight float64)) error {
	chunk := make([]byte, chunkSize)
	var waiting uint64 // a record whose weight comes next
	for offset := int64(0); offset < 8*s.records; offset += int64(len(chunk)) {
		chunk = chunk[:min(int64(len(chunk)), 8*s.records-offset)]
		if _, err := s.file.ReadAt(chunk, offset); err != nil {
			return spoolError(err)
		}
		for at := 0; at < len(chunk); at += 8 {
			switch record := binary.LittleEndian.Uint64(chunk[at:]); {
			case waiting != 0:
				visit(int32(waiting&^weighted>>32), int32(waiting), math.Float64frombits(record))
				waiting = 0
			case record&weighted != 0:
				waiting = record
			default:
				visit(int32(record>>32), int32(record), 1)
			}
		}
		if err := work.Advance(ctx, float64(len(chunk))/float64(8*s.records)); err != nil {
			return err
		}
	}
	return nil
}
