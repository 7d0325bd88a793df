// Command fetch puts a platform's HiGHS library and its licence in a folder, for a release archive.
package main

import (
	"context"
	"fmt"
	"os"

	"gdpl/runtime/internal/solving/highs"
)

func main() {
	if len(os.Args) != 4 {
		fmt.Fprintln(os.Stderr, "usage: fetch GOOS GOARCH FOLDER")
		os.Exit(2)
	}
	if err := highs.Wheel.Fetch(context.Background(), os.Args[1]+"/"+os.Args[2], os.Args[3]); err != nil {
		fmt.Fprintln(os.Stderr, "fetch:", err)
		os.Exit(1)
	}
}
