package files_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/qpipe/qpipe/internal/files"
)

const plain = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"

var endings = map[string]string{".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".lzma": "lzma", ".zst": "zstd"}

func decode(r io.Reader) (string, error) {
	r, err := files.Decode(context.Background(), r, 1<<20)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

func requireContent(t *testing.T, want, raw string) {
	t.Helper()
	for _, r := range []io.Reader{strings.NewReader(raw), iotest.OneByteReader(strings.NewReader(raw))} {
		text, err := decode(r)
		require.NoError(t, err, "%q", raw)
		require.Equal(t, want, text, "%q", raw)
	}
}

func compressed(t testing.TB, ending, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f"+ending)
	require.NoError(t, files.Write(t.Context(), path, saying(text)))
	return contentOf(t, path)
}

func contentOf(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func saying(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func pzstd(frame string) string {
	return string(binary.LittleEndian.AppendUint32([]byte("P*M\x18\x04\x00\x00\x00"), uint32(len(frame)))) + frame
}

// This test comes first: on a fresh heap, the window need not be cleared.
func TestZstdTakesALongWindow(t *testing.T) {
	// A frame with a window of 2 GiB, and one raw block.
	text, err := decode(strings.NewReader("\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x001 0\n"))
	require.NoError(t, err)
	assert.Equal(t, "1 0\n", text)
}

func TestCompressionGoesByEndingAndComesBackByContent(t *testing.T) {
	requireContent(t, plain, pzstd(compressed(t, ".zst", plain)))
	for ending, name := range endings {
		stream := compressed(t, strings.ToUpper(ending), plain)
		require.NotEqual(t, plain, stream)
		requireContent(t, plain, stream)
		requireContent(t, "", compressed(t, ending, ""))
		requireContent(t, plain, stream+strings.Repeat("\x00", 512))
		requireContent(t, plain, compressed(t, ".gz", stream))
		if name != "lzma" {
			requireContent(t, plain+plain, stream+stream)
		}
		_, err := decode(strings.NewReader(stream + "and some more text"))
		assert.ErrorContains(t, err, "the "+name+" stream is damaged or cut")
	}
}

func TestZerosMayFollowEachStream(t *testing.T) {
	for ending, name := range endings {
		// The texts end a bzip2 stream at different bits, and the last one is a run.
		for _, text := range []string{plain, plain[4:], plain[7:], plain[9:], plain[12:], plain[20:], "", strings.Repeat("c", 1<<18)} {
			stream := compressed(t, ending, text)
			requireContent(t, text, compressed(t, ending, stream))
			for _, zeros := range []int{1, 2, 3, 4, 5, 5000} {
				padded := stream + strings.Repeat("\x00", zeros)
				requireContent(t, text, padded)
				if name != "lzma" {
					requireContent(t, text+text, padded+padded)
				}
			}
		}
	}
}

func TestNothingElseMayFollowAStream(t *testing.T) {
	for ending, name := range endings {
		stream := compressed(t, ending, plain)
		for _, rest := range []string{"1", "1 ", "1 0\n", "1\x00\x00\x00", "\x001", "\x00\x00\x00\x001", "\x00" + stream[:len(stream)/2]} {
			_, err := decode(strings.NewReader(stream + rest))
			assert.ErrorContains(t, err, "the "+name+" stream is damaged or cut", "%q", rest)
		}
		_, err := decode(strings.NewReader(stream[:len(stream)/2] + strings.Repeat("\x00", 512)))
		assert.Error(t, err, "zeros make up for a cut of %s", name)
	}
}

func TestNoCutOfAStreamGoesUnnoticed(t *testing.T) {
	var blocks bytes.Buffer
	w, err := xz.WriterConfig{BlockSize: 10, DictCap: 4096}.NewWriter(&blocks)
	require.NoError(t, err)
	require.NoError(t, saying(plain)(w))
	require.NoError(t, w.Close())
	streams := []string{blocks.String(), pzstd(compressed(t, ".zst", plain))}
	for ending := range endings {
		streams = append(streams, compressed(t, ending, plain))
	}
	const longestMagic = 6
	for _, stream := range streams {
		for end := 1; end < len(stream); end++ {
			_, err := decode(strings.NewReader(stream + stream[:end]))
			require.Error(t, err, "%d bytes of a second %q", end, stream)
			if end >= longestMagic {
				_, err = decode(strings.NewReader(stream[:end]))
				require.ErrorContains(t, err, "stream is damaged or cut", "%d bytes of %q", end, stream)
			}
		}
	}
}

func TestWhatCannotBeUnpackedIsNamed(t *testing.T) {
	var zipped, tarred bytes.Buffer
	z := zip.NewWriter(&zipped)
	_, err := z.Create("f")
	require.NoError(t, err)
	require.NoError(t, z.Close())
	require.NoError(t, tar.NewWriter(&tarred).WriteHeader(&tar.Header{Name: "f"}))

	// The first block's header names its filter, and ends in its checksum.
	filtered := []byte(compressed(t, ".xz", plain))
	filtered[14] = 0x03
	binary.LittleEndian.PutUint32(filtered[20:], crc32.ChecksumIEEE(filtered[12:20]))

	for raw, want := range map[string]string{
		zipped.String(): "a zip archive", tarred.String(): "a tar archive", compressed(t, ".gz", tarred.String()): "a tar archive",
		"\x04\x22\x4d\x18": "lz4", string(filtered): "a filter other than LZMA2",
	} {
		_, err := decode(strings.NewReader(raw))
		assert.ErrorContains(t, err, want)
	}
}

func TestEncodingsAndLineEnds(t *testing.T) {
	encodings := []encoding.Encoding{unicode.UTF8BOM}
	for _, isBig := range []bool{false, true} {
		order16, order32 := unicode.Endianness(!isBig), utf32.Endianness(!isBig)
		encodings = append(encodings,
			unicode.UTF16(order16, unicode.UseBOM), unicode.UTF16(order16, unicode.IgnoreBOM),
			utf32.UTF32(order32, utf32.UseBOM), utf32.UTF32(order32, utf32.IgnoreBOM))
	}
	for _, e := range encodings {
		for _, text := range []string{plain, "aag 0 0 0 0 0\n", "d 1 0\n0\n"} {
			for _, end := range []string{"\n", "\r"} {
				raw, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", end))
				require.NoError(t, err)
				got, err := decode(strings.NewReader(raw))
				require.NoError(t, err)
				assert.Equal(t, text, strings.TrimRight(got, "\r\n")+"\n", fmt.Sprint(e))
			}
		}
	}
}

func TestBinaryFormatsKeepTheirBytes(t *testing.T) {
	for _, raw := range []string{"a\x0d\x02\x00a\x00", "d\x0d\x0d\x00a\x00", "a\x00", "p bqrp 1 1\x00\r\r"} {
		requireContent(t, raw, raw)
	}
}

func TestOddBytesAreNotTakenForLZMA(t *testing.T) {
	const raw = "]\x00\xd3\x0elo and a dictionary of 2 GB"
	requireContent(t, raw, raw)
}

func TestDecodeWaitsForOneLineOnly(t *testing.T) {
	r, err := files.Decode(t.Context(), io.MultiReader(strings.NewReader("3\n"), iotest.ErrReader(io.ErrNoProgress)), 100)
	require.NoError(t, err)
	line := make([]byte, 2)
	_, err = io.ReadFull(r, line)
	require.NoError(t, err)
	assert.Equal(t, "3\n", string(line))
}

// FuzzDecode checks that a stream which is read as whole loses nothing without its
// last byte, unless that is noticed.
func FuzzDecode(f *testing.F) {
	for ending := range endings {
		f.Add(compressed(f, ending, plain))
	}
	f.Add(pzstd(compressed(f, ".zst", plain)))
	f.Add("\xff\xfec\x00\r\x00")
	f.Fuzz(func(t *testing.T, raw string) {
		// The decoder of lzma allocates whatever dictionary the header asks for.
		if strings.HasPrefix(raw, "\x5d\x00") && len(raw) > 4 && raw[4] != 0 {
			t.Skip()
		}
		whole, err := decode(strings.NewReader(raw))
		if err != nil || whole != plain || strings.IndexByte("\x1fB](P\xfd", raw[0]) < 0 {
			return
		}
		if cut, err := decode(strings.NewReader(raw[:len(raw)-1])); err == nil {
			require.Equal(t, whole, cut)
		}
	})
}
