package highs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// Info describes the library in use.
type Info struct {
	Path    string
	Version string
	Source  string // where it was found, in words
}

// ErrNotFound is wrapped by the error of a search that found no usable library.
var ErrNotFound = errors.New("HiGHS was not found")

// state is the process's one library. A failure to load is not kept, so that a later call tries again.
var state struct {
	sync.Mutex
	library *library
	notices io.Writer
}

// SetNotices chooses where an installation is announced, in place of standard error.
func SetNotices(w io.Writer) {
	state.Lock()
	defer state.Unlock()
	state.notices = w
}

// Status finds and loads the library. It never installs one.
func Status() (Info, error) {
	state.Lock()
	defer state.Unlock()
	if state.library == nil {
		found, err := find()
		if err != nil {
			return Info{}, err
		}
		state.library = found
	}
	return state.library.info, nil
}

// Install finds and loads the library, and first puts it in the user's cache if there is none.
func Install(ctx context.Context) (Info, error) {
	l, err := load(ctx)
	if err != nil {
		return Info{}, err
	}
	return l.info, nil
}

func load(ctx context.Context) (*library, error) {
	state.Lock()
	defer state.Unlock()
	if state.library != nil {
		return state.library, nil
	}
	found, err := find()
	if errors.Is(err, ErrNotFound) {
		if err = install(ctx, err); err == nil {
			found, err = find()
		}
	}
	state.library = found
	return found, err
}

func install(ctx context.Context, notFound error) error {
	if offline := os.Getenv("GDPL_OFFLINE"); offline != "" && offline != "0" {
		return fmt.Errorf("%w\nGDPL_OFFLINE forbids downloading it\n%s", notFound, otherWays)
	}
	folder, err := cacheFolder()
	if err == nil {
		notices := state.notices
		if notices == nil {
			notices = os.Stderr
		}
		fmt.Fprintf(notices, "HiGHS was not found: installing %s in %s (once, about 10 MB)\n", Version, folder)
		err = Fetch(ctx, runtime.GOOS, runtime.GOARCH, folder)
	}
	if err != nil {
		return fmt.Errorf("cannot install HiGHS: %w\n%s", err, otherWays)
	}
	return nil
}

const otherWays = "to get HiGHS another way, use a release archive of gdpl, which holds it, or build HiGHS " + Version +
	" from https://github.com/ERGO-Code/HiGHS and set GDPL_HIGHS to its shared library"

// find takes the library that GDPL_HIGHS names, or else the first usable one in the usual places.
func find() (*library, error) {
	if path := os.Getenv("GDPL_HIGHS"); path != "" {
		return openNamed(path)
	}
	var report strings.Builder
	for _, place := range places() {
		for _, path := range place.paths {
			_, absent := os.Stat(path)
			if absent != nil && filepath.IsAbs(path) {
				continue
			}
			l, err := open(path)
			if err == nil {
				l.info.Source = place.name
				return l, nil
			}
			if filepath.IsAbs(path) || errors.Is(err, errTooOld) {
				fmt.Fprintf(&report, "\n  passed over: %v", err)
			}
		}
	}
	return nil, fmt.Errorf("%w in GDPL_HIGHS, beside the executable, in the cache or on the system%s", ErrNotFound, &report)
}

// openNamed opens a library, or the one in a folder.
func openNamed(path string) (*library, error) {
	path, _ = filepath.Abs(path)
	if stat, err := os.Stat(path); err == nil && stat.IsDir() {
		path = filepath.Join(path, libraryName(runtime.GOOS))
	}
	l, err := open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot use the HiGHS that GDPL_HIGHS names: %w", err)
	}
	l.info.Source = "named by GDPL_HIGHS"
	return l, nil
}

type place struct {
	name  string
	paths []string // a bare file name is left to the system's loader
}

func places() []place {
	name := libraryName(runtime.GOOS)
	var all []place
	if executable, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(executable); err == nil {
			executable = target
		}
		all = append(all, place{"beside the executable", []string{filepath.Join(filepath.Dir(executable), name)}})
	}
	if folder, err := cacheFolder(); err == nil {
		all = append(all, place{"in the cache", []string{filepath.Join(folder, name)}})
	}
	system := []string{name}
	switch runtime.GOOS {
	case "darwin": // its loader would try the working folder for a bare name
		system = []string{"/opt/homebrew/lib/" + name, "/usr/local/lib/" + name}
	case "linux":
		system = append(system, name+".1", "/usr/local/lib/"+name)
	}
	return append(all, place{"on the system", system})
}

func cacheFolder() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "gdpl", "highs-"+Version+"-"+runtime.GOOS+"-"+runtime.GOARCH), err
}

func libraryName(goos string) string {
	switch goos {
	case "windows":
		return "highs.dll"
	case "darwin":
		return "libhighs.dylib"
	default:
		return "libhighs.so"
	}
}
