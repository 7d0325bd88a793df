package scip

import (
	"context"
	"io"

	"gdpl/runtime/internal/solving/native"
)

// wheel is the Python package that SCIP is taken from, by SCIP's own makers. Its library finds the others beside it.
var wheel = native.Wheel{Package: "pyscipopt", Version: "6.3.0", Python: "3.12", Megabytes: 20, Builds: map[string]native.Build{
	"linux/amd64": build("manylinux_2_28_x86_64", "f1c6696a58be7e088017a57982dc9d8a681da3f21bdca1d74fba2d41b47f5fbe",
		"pyscipopt.libs/", "libscip.so", "libgfortran", "libquadmath"),
	"linux/arm64": build("manylinux_2_28_aarch64", "470b449d6fe0e1746a86789d17ce2df9a3357136a0522ea6c214c1b19b4c29a4",
		"pyscipopt.libs/", "libscip.so", "libgfortran"),
	"darwin/amd64": build("macosx_11_0_x86_64", "fda5b59ed1520f18a046387bd72291f80aff816621d1a2a40659a49ffdc78cd3",
		"pyscipopt/.dylibs/", "libscip.dylib", "libgfortran", "libquadmath", "libgcc_s", "libstdc++"),
	"darwin/arm64": build("macosx_11_0_arm64", "401ecfbc57bdc049a04bb9181d5b741faa3432405ba147b7cc58b5e52c6f4487",
		"pyscipopt/.dylibs/", "libscip.dylib", "libgfortran", "libquadmath", "libgcc_s"),
	"windows/amd64": build("win_amd64", "7aaa698983070c4e0b30d77c3bf3db84721f8174668b4f495abc78f51dbdd2af",
		"pyscipopt.libs/", "libscip.dll", "coinmumps", "ipopt", "libifcoremd", "libiomp5md", "libmmd", "msvcp140", "svml_dispmd"),
}}

// build lists the libraries that SCIP needs by the starts of their names, which they must keep.
func build(tag, sha256, folder, name string, needed ...string) native.Build {
	b := native.Build{Tag: tag, SHA256: sha256}
	for _, start := range needed {
		b.Members = append(b.Members, native.Member{Pattern: folder + start + "*"})
	}
	b.Members = append(b.Members, native.Member{Pattern: folder + "libscip*", Name: name})
	return b
}

var loader = native.Loader[library]{
	Solver: native.Solver{
		Name: "SCIP", Version: Version, Variable: "GDPL_SCIP", Home: "https://github.com/scipopt/scip", Wheel: wheel, Apart: true,
		File: map[string]string{"linux": "libscip.so", "darwin": "libscip.dylib", "windows": "libscip.dll"},
		Needs: map[string]string{
			"linux": "glibc 2.28 or later, libstdc++.so.6, libgcc_s.so.1 and libz.so.1 (on Debian and Ubuntu: apt install libstdc++6 zlib1g)",
		},
	},
	Open: open,
}

// Status finds and loads the library. It never installs one.
func Status() (native.Info, error) { return describe(loader.Find()) }

// Install finds and loads the library, and first puts it in the user's cache if there is none.
func Install(ctx context.Context) (native.Info, error) { return describe(loader.Load(ctx)) }

// Prepare installs the library if there is none, ahead of a solve and its time limit.
func Prepare(ctx context.Context, notices io.Writer) { loader.Prepare(ctx, notices) }

func describe(l *library, err error) (native.Info, error) {
	if err != nil {
		return native.Info{}, err
	}
	return l.info, nil
}
