package native

import (
	"fmt"

	"github.com/ebitengine/purego"
)

// Shared is a loaded shared library. It is never unloaded.
type Shared uintptr

// Open loads the library at a path.
func Open(path string) (Shared, error) {
	handle, err := openShared(path)
	return Shared(handle), err
}

// Bind points Go functions at the C functions of some names.
func (s Shared) Bind(functions map[string]any) error {
	for name, function := range functions {
		address, err := findSymbol(uintptr(s), name)
		if err != nil {
			return fmt.Errorf("it has no %s", name)
		}
		purego.RegisterFunc(function, address)
	}
	return nil
}
