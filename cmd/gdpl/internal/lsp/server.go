// Package lsp is the language server.
//
// Messages are handled one at a time, in order. Each change of a text is parsed and resolved at once, which answers
// every request but hover. It is also evaluated in the background, within a time budget, for the errors that only
// evaluation finds and for the sizes that hover shows. Nothing is ever solved.
package lsp

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
)

// ErrNoShutdown says that the client left without asking the server to shut down.
var ErrNoShutdown = errors.New("the editor left without a shutdown request")

// requestFailed is the protocol's code for a valid request that cannot be met.
const requestFailed jsonrpc2.Code = -32803

type server struct {
	runtime frontend.Runtime
	conn    jsonrpc2.Conn
	life    context.Context // ends with the server
	stop    context.CancelFunc
	methods map[string]method

	documents map[string]*document // those that are open, by path
	folders   []string             // of the workspace
	started   bool
	exited    atomic.Bool

	mutex    sync.Mutex // keeps the diagnostics of an old text from following those of a newer one
	shutDown bool       // guarded by the mutex
}

type method func(ctx context.Context, params []byte) (any, error)

// Serve speaks the Language Server Protocol until the client exits or its stream ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, runtime frontend.Runtime) error {
	s := &server{runtime: runtime, documents: map[string]*document{}}
	s.life, s.stop = context.WithCancel(ctx)
	defer s.stop()
	s.methods = map[string]method{
		protocol.MethodInitialize:                     request(s.initialize),
		protocol.MethodShutdown:                       s.shutdown,
		protocol.MethodTextDocumentDidOpen:            notification(s.didOpen),
		protocol.MethodTextDocumentDidChange:          notification(s.didChange),
		protocol.MethodTextDocumentDidClose:           notification(s.didClose),
		protocol.MethodTextDocumentDidSave:            s.refresh,
		protocol.MethodWorkspaceDidChangeWatchedFiles: s.refresh,
		protocol.MethodTextDocumentHover:              request(s.hover),
		protocol.MethodTextDocumentDefinition:         request(s.definition),
		protocol.MethodTextDocumentReferences:         request(s.references),
		protocol.MethodTextDocumentDocumentHighlight:  request(s.highlight),
		protocol.MethodTextDocumentPrepareRename:      request(s.prepareRename),
		protocol.MethodTextDocumentRename:             request(s.rename),
		protocol.MethodTextDocumentDocumentSymbol:     request(s.outline),
		protocol.MethodTextDocumentCompletion:         request(s.completion),
		protocol.MethodTextDocumentFormatting:         request(s.formatting),
	}
	s.conn = jsonrpc2.NewConn(lenient{jsonrpc2.NewHeaderStream(pipes{in, out}).(framed)}, jsonrpc2.WithCodec(codec{}))
	s.conn.Go(s.life, s.handle)
	select {
	case <-s.life.Done():
	case <-s.conn.Done():
		if err := s.conn.Err(); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if (s.started || s.exited.Load()) && !s.shutDown {
		return ErrNoShutdown
	}
	return nil
}

func (s *server) handle(ctx context.Context, message *jsonrpc2.Request) (result any, err error) {
	defer func() {
		if !message.IsCall() {
			result, err = nil, nil // a notification has no answer
		}
	}()
	defer diag.Recover(&err)
	name := message.Method()
	switch run := s.methods[name]; {
	case name == protocol.MethodExit:
		s.exited.Store(true)
		s.stop()
		return nil, nil
	case s.shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has shut down")
	case !s.started && name != protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.started && name == protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been initialized already")
	case run == nil, !message.IsCall() && (name == protocol.MethodInitialize || name == protocol.MethodShutdown):
		return jsonrpc2.MethodNotFoundHandler(ctx, message)
	default:
		return run(ctx, message.Params())
	}
}

func request[P, R any](answer func(context.Context, *P) (R, error)) method {
	return func(ctx context.Context, raw []byte) (any, error) {
		var params P
		if err := protocol.Unmarshal(raw, &params); err != nil {
			return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
		}
		return answer(ctx, &params)
	}
}

func notification[P any](take func(*P)) method {
	return request(func(_ context.Context, params *P) (any, error) {
		take(params)
		return nil, nil
	})
}

// initializeParams is the little that the server needs of what a client says about itself.
type initializeParams struct {
	Root    string `json:"rootUri"`
	Folders []struct {
		URI string `json:"uri"`
	} `json:"workspaceFolders"`
}

func (s *server) initialize(_ context.Context, params *initializeParams) (*protocol.InitializeResult, error) {
	roots := []string{params.Root}
	for _, folder := range params.Folders {
		roots = append(roots, folder.URI)
	}
	for _, root := range roots {
		if folder, err := uri.Parse(root); err == nil && root != "" && folder.IsFile() {
			s.folders = append(s.folders, folder.FsPath())
		}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.started = true
	const yes = protocol.Boolean(true)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "gdpl"},
		Capabilities: protocol.ServerCapabilities{
			PositionEncoding:           protocol.PositionEncodingKindUTF16,
			TextDocumentSync:           &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes},
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{".", `"`}},
			RenameProvider:             &protocol.RenameOptions{PrepareProvider: new(true)},
			HoverProvider:              yes,
			DefinitionProvider:         yes,
			ReferencesProvider:         yes,
			DocumentHighlightProvider:  yes,
			DocumentSymbolProvider:     yes,
			DocumentFormattingProvider: yes,
		},
	}, nil
}

func (s *server) shutdown(context.Context, []byte) (any, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.shutDown = true
	return nil, nil
}
