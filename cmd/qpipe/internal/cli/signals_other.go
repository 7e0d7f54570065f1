//go:build !unix

package cli

import "os"

var systemSignals []os.Signal
