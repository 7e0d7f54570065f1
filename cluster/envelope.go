package cluster

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
)

// envelope wraps a manifest, a result or a split. docs/internals/formats.md specifies them.
type envelope struct {
	Format  fileFormat `json:"format"`
	Version int        `json:"version"`
	// Checksum is that of Content without white space.
	Checksum digest          `json:"sha256"`
	Content  json.RawMessage `json:"content"`
}

type fileFormat string

const (
	manifestFormat fileFormat = "qpipe-manifest"
	resultFormat   fileFormat = "qpipe-result"
	splitFormat    fileFormat = "qpipe-split"
)

// versions holds the version in which each format is written. All earlier ones can be read.
var versions = map[fileFormat]int{manifestFormat: 2, resultFormat: 1, splitFormat: 1}

var (
	errDamaged = errors.New("the file is cut short or damaged")
	errVersion = errors.New("a later qpipe wrote this file")
)

// digest is a SHA-256 sum in hexadecimal.
type digest string

func digestOf(data []byte) digest {
	sum := sha256.Sum256(data)
	return digest(hex.EncodeToString(sum[:]))
}

func seal[T manifest | result | halves](format fileFormat, content *T) ([]byte, error) {
	compact, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	text, err := json.MarshalIndent(envelope{format, versions[format], digestOf(compact), compact}, "", " ")
	return append(text, '\n'), err
}

func unseal[T manifest | result | halves](format fileFormat, text []byte) (*T, error) {
	// A later version may change all but the first two fields, so those are checked first.
	var e envelope
	err := json.Unmarshal(text, &e)
	if e.Format == format && e.Version > versions[format] {
		return nil, fmt.Errorf("%w: it has version %d, and this qpipe reads version %d", errVersion, e.Version, versions[format])
	}
	var compact bytes.Buffer
	content := new(T)
	if err != nil || e.Format != format || e.Version < 1 || json.Compact(&compact, e.Content) != nil ||
		digestOf(compact.Bytes()) != e.Checksum || json.Unmarshal(e.Content, content) != nil {
		return nil, errDamaged
	}
	return content, nil
}
