// Package input opens the files that users give, however they were saved:
// plain, gzipped or zstd-compressed, in UTF-8, UTF-16 or Windows-1252, from disk
// or from a pipe. A file can be read any number of times, always as a stream.
package input

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/selfishlab/selfishlab/internal/num"
	"github.com/selfishlab/selfishlab/internal/work"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// sampleSize is how much of a file its format is detected from.
const sampleSize = 64 << 10

// A File is an input. Its first reading must reach the end before another starts;
// after that, readings may run at the same time.
type File struct {
	Name string

	disk  *os.File  // the file, or the spool of a pipe
	pipe  io.Reader // nil once it has been handed to the first reading
	size  int64     // fixed at first, so that a growing log reads alike each time
	sum   hash.Hash
	clean func()
}

// Open opens a path. A pipe is copied to a temporary file as it is first read.
func Open(path string, stdin io.Reader) (*File, error) {
	f := &File{Name: path, pipe: stdin, clean: func() {}}
	if path == Stdin {
		if stdin == nil {
			return nil, errors.New("standard input cannot be read here; name a file")
		}
		f.Name = "stdin"
		return f, f.spool()
	}
	disk, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, cause(err))
	}
	f.clean = func() { disk.Close() }
	info, err := disk.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = fmt.Errorf("%s is a folder; name the files in it", path)
	case info.Mode().IsRegular():
		f.disk, f.pipe, f.size = disk, nil, info.Size()
	default:
		f.pipe = disk
		err = f.spool()
	}
	if err != nil {
		disk.Close()
		return nil, err
	}
	return f, nil
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func (f *File) spool() (err error) {
	if f.disk, err = os.CreateTemp("", "selfishlab-*"); err != nil {
		return work.Fail(fmt.Errorf("cannot keep a copy of %s: %w", f.Name, err))
	}
	// Where the system allows it, the name goes at once, so that no kill leaves it behind.
	removed, closePipe := os.Remove(f.disk.Name()) == nil, f.clean
	f.size, f.clean = math.MaxInt64, func() {
		closePipe()
		f.disk.Close()
		if !removed {
			os.Remove(f.disk.Name())
		}
	}
	return nil
}

// Close releases the file and any temporary copy.
func (f *File) Close() { f.clean() }

// SHA256 returns the hash of the file's bytes, once it has been read.
func (f *File) SHA256() string { return hex.EncodeToString(f.sum.Sum(nil)) }

// A Stream is one reading of a file, decompressed.
type Stream struct {
	*bufio.Reader
	Name string
	done func()
	raw  *io.SectionReader // nil for a pipe
}

// Read starts a reading from the top.
func (f *File) Read() (*Stream, error) {
	s := &Stream{Name: f.Name, done: func() {}}
	var r io.Reader
	if f.pipe != nil {
		r, f.pipe = io.TeeReader(f.pipe, f.disk), nil
	} else {
		s.raw = io.NewSectionReader(f.disk, 0, f.size)
		r = s.raw
	}
	if f.sum == nil {
		f.sum = sha256.New()
		r = io.TeeReader(r, f.sum)
	}
	s.Reader = bufio.NewReaderSize(r, sampleSize)

	magic, _ := s.Peek(4) // a read error comes back at the next read
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		unzipped, err := gzip.NewReader(s.Reader)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, damaged(err))
		}
		s.Reader = bufio.NewReaderSize(archive{unzipped}, sampleSize)
	case string(magic) == "\x28\xb5\x2f\xfd" || len(magic) == 4 && magic[0]>>4 == 5 && string(magic[1:]) == "\x2a\x4d\x18":
		unzipped, err := zstd.NewReader(s.Reader, zstd.WithDecoderConcurrency(1))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, damaged(err))
		}
		s.Reader, s.done = bufio.NewReaderSize(archive{unzipped}, sampleSize), unzipped.Close
	case string(magic) == "PK\x03\x04":
		return nil, fmt.Errorf("%s is a zip archive or a workbook; unpack it, or save the sheet as CSV", f.Name)
	case string(magic) == "BZh9" || string(magic) == "\xfd7zX":
		return nil, fmt.Errorf("%s is compressed with bzip2 or xz; unpack it, or pipe it in", f.Name)
	}
	return s, nil
}

// Close ends the reading.
func (s *Stream) Close() { s.done() }

// Sample returns the start of what is left to read, without consuming it.
func (s *Stream) Sample() ([]byte, error) {
	sample, err := s.Peek(sampleSize)
	if err != nil && err != io.EOF {
		return nil, fmt.Errorf("%s: %w", s.Name, cause(err))
	}
	return sample, nil
}

// Share returns how much of the file has been read, or 0 if that is not known.
func (s *Stream) Share() float64 {
	if s.raw == nil {
		return 0
	}
	offset, _ := s.raw.Seek(0, io.SeekCurrent) // cannot fail
	return num.Ratio(float64(offset), float64(s.raw.Size()))
}

// An archive words its reader's errors, so that a cut-off file never passes
// for a short one.
type archive struct{ io.Reader }

func (a archive) Read(p []byte) (int, error) {
	n, err := a.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error {
	return fmt.Errorf("the archive is cut off or damaged (%v); get a whole copy", err)
}

// Hash returns the SHA-256 of a file on disk.
func Hash(path string) (string, error) {
	f, err := Open(path, nil)
	if err != nil {
		return "", err
	}
	defer f.Close()
	if f.pipe != nil {
		return "", fmt.Errorf("%s is a pipe, and cannot be read again; name a file", path)
	}
	f.sum = sha256.New()
	_, err = io.Copy(f.sum, f.disk)
	return f.SHA256(), err
}
