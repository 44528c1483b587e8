package recorded

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"golang.org/x/text/transform"

	"github.com/linrefine/linrefine/internal/bom"
)

// decode undoes gzip and UTF-16 or UTF-32, and turns lone carriage returns into
// line feeds if those are how the text ends its lines.
func decode(in io.Reader) (io.Reader, error) {
	r := bufio.NewReader(in)
	head, err := peek(r, bom.HeadSize)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(r); err != nil {
			return nil, err
		}
		r = bufio.NewReader(unzipped)
		head, err = peek(r, bom.HeadSize)
	}
	if err != nil {
		return nil, err
	}
	if decoder := bom.Decoder(head); decoder != nil {
		r = bufio.NewReader(transform.NewReader(r, decoder))
	}
	if head, err = peek(r, r.Size()); err != nil {
		return nil, err
	}
	if cr := bytes.IndexByte(head, '\r'); cr >= 0 && cr < len(head)-1 && bytes.IndexByte(head, '\n') < 0 {
		return carriageReturns{r}, nil
	}
	return r, nil
}

func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

type carriageReturns struct{ io.Reader }

func (r carriageReturns) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
