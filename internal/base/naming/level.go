package naming

import (
	"strconv"
	"strings"
)

// CutLevel splits a symbol of QAIGER, such as "2 carry". Any other has level -1.
func CutLevel(symbol string) (name string, level int64) {
	digits, name, hasName := strings.Cut(strings.ReplaceAll(symbol, "\t", " "), " ")
	if number, err := strconv.ParseUint(digits, 10, 31); err == nil && hasName {
		return strings.TrimSpace(name), int64(number)
	}
	return symbol, -1
}
