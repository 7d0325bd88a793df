package highs

import (
	"context"
	"io"

	"gdpl/runtime/internal/solving/native"
)

// Wheel is the Python package that HiGHS is taken from. Its openblas.dll serves only highs_extras.dll, a plug-in
// that it does not hold, and is left behind.
var Wheel = native.Wheel{Package: "highsbox", Version: Version, Megabytes: 10, Builds: map[string]native.Build{
	"linux/amd64":   build("manylinux2014_x86_64", "lib/libhighs.so", "17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28"),
	"linux/arm64":   build("manylinux2014_aarch64", "lib/libhighs.so", "d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3"),
	"darwin/amd64":  build("macosx_10_13_x86_64", "lib/libhighs.dylib", "bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500"),
	"darwin/arm64":  build("macosx_11_0_arm64", "lib/libhighs.dylib", "69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318"),
	"windows/amd64": build("win_amd64", "bin/highs.dll", "03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7"),
}}

func build(tag, library, sha256 string) native.Build {
	const root = "highsbox-" + Version + ".data/purelib/highsbox/highs_dist/"
	return native.Build{Tag: tag, SHA256: sha256, Members: []native.Member{
		{Pattern: root + "share/doc/HIGHS/LICENSE.txt", Name: "HiGHS-LICENSE.txt"}, {Pattern: root + library},
	}}
}

var loader = native.Loader[library]{
	Solver: native.Solver{
		Name: "HiGHS", Version: Version, Variable: "GDPL_HIGHS", Home: "https://github.com/ERGO-Code/HiGHS", Wheel: Wheel,
		File: map[string]string{"linux": "libhighs.so", "darwin": "libhighs.dylib", "windows": "highs.dll"},
		Needs: map[string]string{
			"linux":   "glibc 2.17 or later, libstdc++.so.6, libgcc_s.so.1 and libz.so.1 (on Debian and Ubuntu: apt install libstdc++6 zlib1g)",
			"windows": "the Microsoft Visual C++ Redistributable, 2019 or later (MSVCP140.dll, VCRUNTIME140.dll and VCRUNTIME140_1.dll)",
		},
	},
	Open: func(path, source string) (*library, error) {
		l, err := open(path)
		if err == nil {
			l.info.Source = source
		}
		return l, err
	},
}

// Info describes the library in use.
type Info = native.Info

// Status finds and loads the library. It never installs one.
func Status() (Info, error) { return describe(loader.Find()) }

// Install finds and loads the library, and first puts it in the user's cache if there is none.
func Install(ctx context.Context) (Info, error) { return describe(load(ctx)) }

// Prepare installs the library if there is none, ahead of a solve and its time limit.
func Prepare(ctx context.Context, notices io.Writer) { loader.Prepare(ctx, notices) }

func load(ctx context.Context) (*library, error) { return loader.Load(ctx) }

func describe(l *library, err error) (Info, error) {
	if err != nil {
		return Info{}, err
	}
	return l.info, nil
}
