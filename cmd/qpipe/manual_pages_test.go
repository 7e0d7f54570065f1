package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// mostWords bounds the guide and the reference together, so that a user can read them whole.
const mostWords = 10_000

var (
	checkout = os.DirFS("../..")

	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	pageInCode  = regexp.MustCompile(`\bdocs/[\w/]+\.md`)
)

func readPage(t *testing.T, name string) string {
	text, err := fs.ReadFile(checkout, name)
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func pagesOf(t *testing.T, patterns ...string) (names []string) {
	for _, pattern := range patterns {
		matches, err := fs.Glob(checkout, pattern)
		require.NoError(t, err)
		require.NotEmpty(t, matches, pattern)
		names = append(names, matches...)
	}
	return names
}

func TestManualIsShort(t *testing.T) {
	words := 0
	for _, name := range pagesOf(t, "docs/*.md") {
		words += len(strings.Fields(readPage(t, name)))
	}
	assert.LessOrEqual(t, words, mostWords, "move what users do not need to docs/internals")
}

// anchorsOf spells the headings of a page as GitHub does.
func anchorsOf(page string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}

func TestManualHasNoBrokenLinkAndNoLostPage(t *testing.T) {
	pages, isLinked := pagesOf(t, "README.md", "docs/*.md", "docs/*/*.md"), map[string]bool{"README.md": true}
	for _, name := range pages {
		prose := inlineCode.ReplaceAllString(fencedBlock.ReplaceAllString(readPage(t, name), ""), "")
		for _, link := range linkTarget.FindAllStringSubmatch(prose, -1) {
			if strings.HasPrefix(link[1], "https://") {
				continue
			}
			target := name
			file, anchor, hasAnchor := strings.Cut(link[1], "#")
			if file != "" {
				target = path.Join(path.Dir(name), file)
				isLinked[target] = true
			}
			_, err := fs.Stat(checkout, target)
			if assert.NoError(t, err, "%s links to %s", name, link[1]) && hasAnchor {
				assert.Contains(t, anchorsOf(readPage(t, target)), anchor, "%s links to %s", name, link[1])
			}
		}
	}
	for _, name := range pages {
		assert.True(t, isLinked[name], "no page links to %s", name)
	}
}

func TestManualHasThePagesThatTheSourceNames(t *testing.T) {
	mentions := 0
	err := fs.WalkDir(checkout, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		for _, page := range pageInCode.FindAllString(readPage(t, name), -1) {
			mentions++
			_, err := fs.Stat(checkout, page)
			assert.NoError(t, err, name)
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, mentions)
}
