package naming

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// escapeMark starts a comment in QCIR, so no name holds it.
const escapeMark = "#"

// Escape spells a name in UTF-8, as JSON needs it: each byte that is no part of a
// character becomes # and two hex digits. Distinct names stay distinct.
func Escape(name string) string {
	if utf8.ValidString(name) {
		return name
	}
	var text []byte
	for len(name) > 0 {
		r, size := utf8.DecodeRuneInString(name)
		if r == utf8.RuneError && size == 1 {
			text = fmt.Appendf(text, "%s%02X", escapeMark, name[0])
		} else {
			text = append(text, name[:size]...)
		}
		name = name[size:]
	}
	return string(text)
}

// Unescape is the inverse of [Escape].
func Unescape(text string) string {
	pieces := strings.Split(text, escapeMark)
	for i, piece := range pieces[1:] {
		if b, err := strconv.ParseUint(piece[:min(len(piece), 2)], 16, 8); err == nil && len(piece) >= 2 {
			pieces[i+1] = string([]byte{byte(b)}) + piece[2:]
		} else {
			pieces[i+1] = escapeMark + piece
		}
	}
	return strings.Join(pieces, "")
}
