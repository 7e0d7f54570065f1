//go:build !unix

package limits

import "os"

var systemSignals []os.Signal
