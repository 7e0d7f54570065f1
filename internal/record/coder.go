package record

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/qpipe/qpipe/internal/base/effort"
)

// column is a run of varints of one kind. Similar values compress better side by side.
type column int

const (
	general column = iota
	lengths
	firsts // the first literal of each row
	others
	heads // gates, and the literals that repairs make true
	copies
	choices
	flags
	columnCount
)

// coder writes the values that it is pointed to, or reads into them. So one
// function states each part of the format for both directions.
//
// A reader that has failed yields the lowest allowed values, and its caller need
// check only at the end. Each item that it builds takes at least a byte, and DEFLATE
// shrinks data a thousandfold at most. So its memory is bounded by the record's size.
type coder struct {
	columns          [columnCount][]byte
	isReader, failed bool
	// watch, if set, lets a writer stop early.
	watch *effort.Meter
}

// goesOn counts the steps of an item, and reports whether to code it.
func (c *coder) goesOn(steps int) bool {
	return !c.failed && (c.watch == nil || !c.watch.SpentAfter(steps))
}

type integer interface{ ~int | ~uint8 | ~uint32 }

func number[T integer](c *coder, in column, n *T, least, most T) {
	if !c.isReader {
		c.columns[in] = binary.AppendUvarint(c.columns[in], uint64(*n))
		return
	}
	read, size := binary.Uvarint(c.columns[in])
	c.failed = c.failed || size <= 0 || read < uint64(least) || read > uint64(most)
	if c.failed {
		read, size = uint64(least), 0
	}
	*n, c.columns[in] = T(read), c.columns[in][size:]
}

// near codes a number by its difference from base.
func near[T integer](c *coder, in column, n *T, base, least, most T) {
	if !c.isReader {
		c.columns[in] = binary.AppendVarint(c.columns[in], int64(*n)-int64(base))
		return
	}
	read, size := binary.Varint(c.columns[in])
	read += int64(base)
	c.failed = c.failed || size <= 0 || read < int64(least) || read > int64(most)
	if c.failed {
		read, size = int64(least), 0
	}
	*n, c.columns[in] = T(read), c.columns[in][size:]
}

// length codes the length of a list. All items but one take at least a byte of the
// column items, which bounds what a reader allocates.
func length[T any](c *coder, in column, list *[]T, items column) {
	n := len(*list)
	number(c, in, &n, 0, 1+len(c.columns[items]))
	if c.isReader {
		*list = slices.Grow((*list)[:0], n)[:n]
	}
}

func (c *coder) flag(isSet *bool) {
	bit := 0
	if *isSet {
		bit = 1
	}
	number(c, flags, &bit, 0, 1)
	*isSet = bit == 1
}

func (c *coder) text(text *[]byte) {
	n := len(*text)
	number(c, general, &n, 0, len(c.columns[general]))
	if !c.isReader {
		c.columns[general] = append(c.columns[general], *text...)
		return
	}
	c.failed = c.failed || n > len(c.columns[general])
	if !c.failed {
		*text, c.columns[general] = c.columns[general][:n], c.columns[general][n:]
	}
}

// deflate compresses a writer's columns. A long column ends a DEFLATE block, so that
// it gets a Huffman code of its own.
func (c *coder) deflate(w *flate.Writer) []byte {
	const worthACode = 200
	var packed bytes.Buffer
	w.Reset(&packed)
	// Writing to a buffer cannot fail.
	for _, column := range c.columns {
		_, _ = w.Write(binary.AppendUvarint(nil, uint64(len(column))))
		for chunk := range slices.Chunk(column, 1<<16) {
			if c.goesOn(len(chunk)) {
				_, _ = w.Write(chunk)
			}
		}
		if len(column) > worthACode {
			_ = w.Flush()
		}
	}
	_ = w.Close()
	return packed.Bytes()
}

// inflate returns a reader that has all of packed in its general column.
func inflate(packed []byte) *coder {
	plain, err := io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
	return &coder{columns: [columnCount][]byte{general: plain}, isReader: true, failed: err != nil}
}
