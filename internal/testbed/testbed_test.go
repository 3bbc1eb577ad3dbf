package testbed

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/tsls"
)

func values(t *testing.T, params []param.Param, settings string) param.Values {
	v := param.Defaults(params...)
	for setting := range strings.FieldsSeq(settings) {
		name, text, _ := strings.Cut(setting, "=")
		var err error
		if v, err = v.With(name, text); err != nil {
			t.Fatal(err)
		}
	}
	return v
}

func FuzzDecode(f *testing.F) {
	for _, m := range []message{
		{kind: search, from: 3, seq: 9, object: 4000}, {kind: data, bytes: []byte("x")},
		{kind: step, step: tsls.Message{Phase: tsls.Improve, Rate: 0.5, Objects: []int{1, 300}, Evicted: []int{2, 5}, Filter: []uint64{7}}},
	} {
		encoded := m.encode(nil)
		if got, err := decode(encoded, nil); err != nil || fmt.Sprint(got) != fmt.Sprint(m) {
			f.Fatalf("%+v came back as %+v, %v", m, got, err)
		}
		f.Add(encoded[:len(encoded)-sha256.Size])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		sealed := append(slices.Clone(body), seal(nil, body)...) // so that the fuzzer gets past the seal
		if _, err := decode(sealed, []byte("another key")); err == nil {
			t.Error("a message was accepted under the wrong key")
		}
		if m, err := decode(sealed, nil); err == nil {
			if again, err := decode(m.encode(nil), nil); err != nil || fmt.Sprint(again) != fmt.Sprint(m) {
				t.Errorf("%+v came back as %+v, %v", m, again, err)
			}
		}
	})
}

func TestGarbageIsDroppedAndCounted(t *testing.T) {
	key := []byte("sixteen bytes...")
	e, err := listen(netip.MustParseAddrPort("127.0.0.1:0"), key, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	defer e.close()
	e.peers = []netip.AddrPort{e.address(), e.address(), netip.MustParseAddrPort("127.0.0.9:1")}
	defer e.serve(func(message) []byte { return nil })()
	good := message{kind: fetch, from: 1}
	for at, body := range [][]byte{
		[]byte("noise"), good.encode(nil), append([]byte{wireVersion + 1}, good.encode(key)[1:]...),
		message{kind: fetch, from: 2}.encode(key), message{kind: fetch, from: 3}.encode(key), // from another host, and from no peer
		good.encode(key),
	} {
		response, err := e.client.Post("http://"+e.address().String(), "", bytes.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if (response.StatusCode == http.StatusOK) != (at == 5) || e.garbage.Load() != int64(min(5, at+1)) {
			t.Errorf("message %d: status %d, with %d counted as garbage", at, response.StatusCode, e.garbage.Load())
		}
	}
}

// Both guards refuse before any socket off loopback is opened.
func TestOffLoopbackNeedsAKey(t *testing.T) {
	_, errListen := listen(netip.MustParseAddrPort("0.0.0.0:0"), nil, time.Second)
	errJoin := new(endpoint).join(roleTSLS, "127.0.0.1:1,192.0.2.1:1", param.Defaults(NodeParams(roleTSLS)...))
	for _, err := range []error{errListen, errJoin} {
		if err == nil || !strings.Contains(err.Error(), "--key-file") {
			t.Errorf("got %v, want a demand for a key", err)
		}
	}
}

// dying returns a launcher whose second node dies once it has its peers and has run for a moment.
func dying(after time.Duration) Launcher {
	return func(ctx context.Context, role string, v param.Values, stdin *os.File, stdout io.Writer) error {
		if v.Int(id) == 2 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, after)
			defer cancel()
		}
		return Goroutines(ctx, role, v, stdin, stdout)
	}
}

func TestSplitCacheGoesOnWithoutADeadPeer(t *testing.T) {
	o, err := Split(t.Context(), dying(20*time.Millisecond), values(t, SplitParams(), "nodes=3 objects=200 capacity=10 requests=3000 warmup=0 timeout=5 latency=0.2"))
	if err != nil || len(o.Lost) != 1 || !strings.Contains(o.Lost[0], "node 2") || o.Requests != 2000 || o.Measured.Remote == 0 {
		t.Errorf("got %+v, %v", o, err)
	}
}

func TestADeadPeerEndsTSLSByName(t *testing.T) {
	v := values(t, TSLSParams(), "nodes=3 objects=20000 capacity=3000 k=1 patience=200")
	if _, _, err := TSLS(t.Context(), dying(30*time.Millisecond), v); err == nil || !strings.Contains(err.Error(), "node 2") {
		t.Errorf("the launcher reports %v", err)
	}

	// With no launcher to watch, the others must notice for themselves.
	silent, err := listen(netip.MustParseAddrPort("127.0.0.1:0"), nil, time.Second)
	if err != nil {
		t.Fatal(err)
	}
	silent.close()
	v = values(t, NodeParams(roleTSLS), "listen=127.0.0.1:0 patience=50 peers=127.0.0.1:1,"+silent.address().String())
	if err := Node(t.Context(), roleTSLS, v, nil, io.Discard); err == nil || !strings.Contains(err.Error(), "node 2 at") {
		t.Errorf("a node reports %v", err)
	}
}
