package lsp

import (
	"context"
	"encoding/json"
	"io"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

type framed interface {
	jsonrpc2.Stream
	ReadFrame(ctx context.Context) ([]byte, int64, error)
	WriteFrame(ctx context.Context, data []byte) (int64, error)
}

// lenient answers a frame that holds no message with an error, where the connection would end.
type lenient struct{ framed }

func (s lenient) ReadFrame(ctx context.Context) ([]byte, int64, error) {
	for {
		frame, size, err := s.framed.ReadFrame(ctx)
		if err != nil {
			return nil, size, err
		}
		if _, err := jsonrpc2.DecodeMessage(frame); err == nil {
			return frame, size, nil
		}
		refusal := `{"jsonrpc":"2.0","id":null,"error":{"code":-32600,"message":"this is no request"}}`
		if !json.Valid(frame) {
			refusal = `{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"this is not JSON"}}`
		}
		if _, err := s.WriteFrame(ctx, []byte(refusal)); err != nil {
			return nil, size, err
		}
	}
}

// pipes joins standard input and output, which are not the server's to close.
type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

// codec encodes the protocol's union types, which plain JSON encoding does not know.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }
