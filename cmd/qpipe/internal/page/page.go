// Package page writes relations as one HTML page that needs no other file.
//
// The page holds the relations by classes, and the clauses. Its script finds the
// paths behind a pair when that is chosen. web/data.js reads what is written here.
package page

import (
	"compress/gzip"
	"context"
	"embed"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"io/fs"
	"strings"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// version numbers the form of a page's data. Each page holds the script that reads its own.
const version = 2

//go:embed web
var web embed.FS

// scripts lists the modules, each after those that it imports.
var scripts = []string{
	"data.js", "graph.js", "paths.js", "axis.js", "view.js", "pixels.js", "plot.js",
	"dom.js", "address.js", "pointer.js", "reasons.js", "search.js", "main.js",
}

// Content is what a page shows.
type Content struct {
	Title string
	// Prefix has the variables that the relations are between.
	Prefix  formula.Prefix
	Schemes []Scheme
	// Clauses is where the paths run. Named is the same formula, or the circuit that it encodes.
	Clauses *formula.CNF
	Named   formula.Formula
	// Meaning is set for schemes on gates, as in package nnf.
	Meaning []formula.Lit
}

// Scheme is a relation, under its name on the command line.
type Scheme struct {
	Name string
	depscheme.Relation
}

// contents is the first part of a page's data.
type contents struct {
	Version   int             `json:"version"`
	Title     string          `json:"title"`
	IsCircuit bool            `json:"isCircuit"`
	Names     []string        `json:"names"`
	Depths    []formula.Depth `json:"depths"`
	Outermost []formula.Var   `json:"outermost"`
	Meaning   []formula.Lit   `json:"meaning"`
	Rows      []class         `json:"rows"`
	Columns   []class         `json:"columns"`
	Schemes   []tally         `json:"schemes"`
	Clauses   int             `json:"clauses"`
	Literals  int             `json:"literals"`
}

type tally struct {
	Name  string `json:"name"`
	Pairs int64  `json:"pairs"`
}

// Write writes the page.
func Write(ctx context.Context, w io.Writer, c Content) error {
	m, err := newMatrices(ctx, c.Prefix, c.Schemes)
	if err != nil {
		return err
	}
	_, isCircuit := c.Named.(*formula.Circuit)
	first := contents{
		Version: version, Title: naming.Escape(c.Title), IsCircuit: isCircuit, Names: []string{""}, Outermost: []formula.Var{},
		Depths: c.Clauses.Prefix.Depths(c.Clauses.MaxVar), Meaning: c.Meaning, Rows: m.rows, Columns: m.columns,
		Clauses: c.Clauses.Size(), Literals: len(c.Clauses.Clauses.Lits()),
	}
	// The order of this block decides between tautology-free paths of the same length.
	if prefix := c.Clauses.Prefix; len(prefix) > 0 && prefix[0].Quantifier == formula.Exists {
		first.Outermost = append(first.Outermost, prefix[0].Vars...)
	}
	for v := range c.Named.Head().MaxVar {
		first.Names = append(first.Names, naming.Escape(c.Named.LitName((v + 1).Pos())))
	}
	for _, scheme := range c.Schemes {
		pairs, err := scheme.Count(ctx)
		if err != nil {
			return err
		}
		first.Schemes = append(first.Schemes, tally{scheme.Name, pairs})
	}
	text, err := json.Marshal(first)
	if err != nil {
		return err
	}

	before, after, _ := strings.Cut(asset("page.html"), "{{data}}")
	fill := strings.NewReplacer("{{title}}", html.EscapeString(first.Title), "{{style}}", asset("page.css"), "{{script}}", script())
	if _, err := fill.WriteString(w, before); err != nil {
		return err
	}
	if err := pack(w, binary.AppendUvarint(nil, uint64(len(text))), text, encodeClauses(&c.Clauses.Clauses), m.cells); err != nil {
		return err
	}
	_, err = fill.WriteString(w, after)
	return err
}

// encodeClauses gives each clause's length, and each literal's distance from the one before.
func encodeClauses(clauses *formula.Clauses) (data []byte) {
	var previous formula.Lit
	for clause := range clauses.All() {
		data = binary.AppendUvarint(data, uint64(len(clause)))
		for _, l := range clause {
			data, previous = binary.AppendVarint(data, int64(l)-int64(previous)), l
		}
	}
	return data
}

// pack writes the parts as gzip in base64, so that no name can put markup into the page.
func pack(w io.Writer, parts ...[]byte) error {
	text := base64.NewEncoder(base64.StdEncoding, w)
	compressed := gzip.NewWriter(text)
	for _, part := range parts {
		if _, err := compressed.Write(part); err != nil {
			return err
		}
	}
	return errors.Join(compressed.Close(), text.Close())
}

func asset(name string) string {
	content, err := fs.ReadFile(web, "web/"+name)
	if err != nil {
		panic(fmt.Sprintf("the build lacks a part of the page: %v", err))
	}
	return string(content)
}

// script joins the modules into one, which needs no imports.
func script() string {
	var joined strings.Builder
	for _, name := range scripts {
		for line := range strings.Lines(asset(name)) {
			if !strings.HasPrefix(line, "import ") {
				joined.WriteString(line)
			}
		}
	}
	return joined.String()
}
