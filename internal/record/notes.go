package record

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

const (
	headKey      = formula.NotePrefix + "record"
	dataKey      = formula.NotePrefix + "data"
	bytesPerLine = 150
)

// ErrRecord is the cause of every error about a record that cannot be trusted.
var ErrRecord = errors.New("the record in the input's comments")

var errDamaged = fmt.Errorf("%w is damaged", ErrRecord)

func isRecordNote(note string) bool {
	key, _, _ := strings.Cut(note, " ")
	return key == headKey || key == dataKey
}

func (h *History) notes(output formula.Formula) []string {
	var data bytes.Buffer
	// A valid level and a buffer leave the writer nothing to fail on.
	w, _ := flate.NewWriter(&data, flate.BestSpeed)
	_, _ = w.Write(h.encode())
	_ = w.Close()
	notes := []string{fmt.Sprintf("%s %d %s %s", headKey, currentVersion, checksum(data.Bytes()), fingerprint(output))}
	for chunk := range slices.Chunk(data.Bytes(), bytesPerLine) {
		notes = append(notes, dataKey+" "+base64.StdEncoding.EncodeToString(chunk))
	}
	return notes
}

// Read returns the history in f's notes, or nil if there is none.
func Read(f formula.Formula) (*History, error) {
	notes := slices.DeleteFunc(slices.Clone(f.Head().Notes), func(note string) bool { return !isRecordNote(note) })
	if len(notes) == 0 {
		return nil, nil
	}
	head := strings.Fields(notes[0])
	if head[0] != headKey || len(head) < 2 {
		return nil, errDamaged
	}
	number, err := strconv.Atoi(head[1])
	if err != nil || version(number) < firstVersion || version(number) > currentVersion {
		return nil, fmt.Errorf("%w has version %q, and this qpipe reads versions up to %d", ErrRecord, head[1], currentVersion)
	}
	if len(head) != 4 {
		return nil, errDamaged
	}
	var data []byte
	for _, note := range notes[1:] {
		if data, err = base64.StdEncoding.AppendDecode(data, []byte(strings.TrimPrefix(note, dataKey+" "))); err != nil {
			return nil, errDamaged
		}
	}
	if checksum(data) != head[2] {
		return nil, errDamaged
	}
	if fingerprint(f) != head[3] {
		return nil, fmt.Errorf("%w does not match the formula, which has changed since it was written", ErrRecord)
	}
	plain, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data)), parse.DefaultMaxBytes))
	if err != nil {
		return nil, errDamaged
	}
	return decode(plain, version(number))
}

func checksum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// fingerprint is a checksum of what a formula says, whatever its layout.
func fingerprint(f formula.Formula) string {
	var data []byte
	names := &f.Head().Names
	c, isCircuit := f.(*formula.Circuit)
	put := func(n int) { data = binary.AppendUvarint(data, uint64(n)) }
	putLits := func(lits ...formula.Lit) {
		put(len(lits))
		for _, l := range lits {
			if isCircuit && names.Labelled(l.Var()) {
				put(int(l & 1))
				data = appendText(data, names.Labels[l.Var()])
			} else {
				put(2*int(names.Number(l.Var())) + int(l&1))
			}
		}
	}
	put(len(f.Head().Prefix))
	for _, block := range f.Head().Prefix {
		put(2*len(block.Vars) + int(block.Quantifier))
		for _, v := range block.Vars {
			putLits(v.Pos())
		}
	}
	if !isCircuit {
		for clause := range f.(*formula.CNF).Clauses.All() {
			putLits(clause...)
		}
		return checksum(data)
	}
	putLits(c.Output)
	for _, gate := range c.Gates {
		put(int(gate.Op))
		putLits(gate.Var.Pos())
		putLits(gate.Inputs...)
	}
	return checksum(data)
}
