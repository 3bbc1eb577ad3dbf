package testbed

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/selfishlab/selfishlab/internal/limit"
	"github.com/selfishlab/selfishlab/internal/work"
)

// An endpoint is a node's sockets: TCP and UDP on one port. It hears and talks
// only to the addresses that it is given.
type endpoint struct {
	id      int // an index into peers; the origin comes after the nodes
	peers   []netip.AddrPort
	key     []byte
	tcp     *net.TCPListener
	udp     *net.UDPConn
	client  *http.Client
	garbage atomic.Int64
}

// listen opens both sockets. For port 0 it finds one that is free for both.
func listen(address netip.AddrPort, key []byte, patience time.Duration) (*endpoint, error) {
	if !address.Addr().IsLoopback() && key == nil {
		return nil, fmt.Errorf("listening on %v needs a key that all nodes share; give --key-file", address.Addr())
	}
	dialer := &net.Dialer{LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(address.Addr(), 0))}
	e := &endpoint{key: key, client: &http.Client{
		Timeout:       patience,
		Transport:     &http.Transport{DialContext: dialer.DialContext}, // which uses no proxy
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	for attempt := 0; ; attempt++ {
		var err error
		if e.tcp, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(address)); err != nil {
			return nil, work.Fail(err)
		}
		if e.udp, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address.Addr(), e.address().Port()))); err == nil {
			return e, nil
		}
		if e.tcp.Close(); address.Port() != 0 || attempt == 20 {
			return nil, work.Fail(err)
		}
	}
}

func (e *endpoint) address() netip.AddrPort { return e.tcp.Addr().(*net.TCPAddr).AddrPort() }

func (e *endpoint) close() {
	e.tcp.Close()
	e.udp.Close()
	e.client.CloseIdleConnections()
}

// accept decodes a message, and checks that it comes from the host of the peer
// that it names. Anything else is counted and dropped.
func (e *endpoint) accept(b []byte, source netip.Addr) (message, bool) {
	m, err := decode(b, e.key)
	if err != nil || m.from >= len(e.peers) || m.from == e.id || e.peers[m.from].Addr().Unmap() != source.Unmap() {
		e.garbage.Add(1)
		return m, false
	}
	return m, true
}

// serve answers calls until the returned function is called.
func (e *endpoint) serve(answer func(message) []byte) (stop func()) {
	server := &http.Server{ReadTimeout: e.client.Timeout, ErrorLog: log.New(io.Discard, "", 0), Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		source, _ := netip.ParseAddrPort(r.RemoteAddr)
		body, _ := io.ReadAll(io.LimitReader(r.Body, limit.MessageBytes+1))
		if m, ok := e.accept(body, source.Addr()); ok {
			w.Write(message{kind: data, from: e.id, bytes: answer(m)}.encode(e.key))
		} else {
			http.Error(w, errGarbage.Error(), http.StatusBadRequest)
		}
	})}
	go server.Serve(e.tcp)
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond) // for answers on their way
		defer cancel()
		server.Shutdown(ctx)
		server.Close()
	}
}

// call sends a message over HTTP and returns the bytes of the answer.
func (e *endpoint) call(ctx context.Context, peer int, m message) ([]byte, error) {
	m.from = e.id
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+e.peers[peer].String(), bytes.NewReader(m.encode(e.key)))
	if err != nil {
		return nil, err
	}
	response, err := e.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, limit.MessageBytes+1))
	if answer, ok := e.accept(body, e.peers[peer].Addr()); ok {
		return answer.bytes, nil
	}
	return nil, cmp.Or(err, errors.New("it refused the message; do all nodes have the same key and peers?"))
}

// insist is call with retries, for a peer that may not have started yet.
func (e *endpoint) insist(ctx context.Context, peer int, m message) ([]byte, error) {
	for deadline := time.Now().Add(e.client.Timeout); ; time.Sleep(20 * time.Millisecond) {
		answer, err := e.call(ctx, peer, m)
		if err == nil || ctx.Err() != nil {
			return answer, ctx.Err()
		}
		if time.Now().After(deadline) {
			return nil, work.Fail(fmt.Errorf("node %d at %v does not answer: %v", peer+1, e.peers[peer], err))
		}
	}
}

// hear calls a function for each datagram, until the endpoint is closed.
func (e *endpoint) hear(each func(message)) {
	buffer := make([]byte, 512) // a longer datagram is cut short, and so is garbage
	for {
		size, source, err := e.udp.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			continue
		}
		if m, ok := e.accept(buffer[:size], source.Addr()); ok {
			each(m)
		}
	}
}

// tell sends a datagram, which may be lost like any other.
func (e *endpoint) tell(peer int, m message) {
	m.from = e.id
	e.udp.WriteToUDPAddrPort(m.encode(e.key), e.peers[peer])
}
