// Package examples holds the example models, so that the command can print them wherever it is installed.
package examples

import "embed"

// Files has every model and the data files that they mention. A model's first line says what it is about.
//
//go:embed *.gdpl *.csv *.xlsx
var Files embed.FS
