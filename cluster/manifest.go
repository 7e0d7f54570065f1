package cluster

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// The entries of a directory.
const (
	manifestFile  = "manifest.json"
	jobsFile      = "jobs.txt"
	slurmFile     = "slurm.sh"
	pipedFile     = "piped.txt"
	wholeFile     = "whole.txt"
	partsDir      = "parts"
	resultsDir    = "results"
	splitsDir     = "splits"
	claimsDir     = "running"
	strategiesDir = "strategies"
)

// manifest tells how the parts make up the formula.
type manifest struct {
	// Formula is the sum of the formula's text. Whole names the file with that text, which
	// version 1 had only as pipedFile. If IsPiped, the formula carries a record.
	Formula digest    `json:"formula"`
	IsPiped bool      `json:"piped,omitempty"`
	Whole   string    `json:"whole,omitempty"`
	Prenex  prenexing `json:"prenex,omitzero"`
	// Variables and Size are the counts of the answer's first line.
	Variables int64 `json:"variables"`
	Size      int   `json:"size"`
	// Player owns the variables that Outermost names.
	Player    player `json:"player"`
	Outermost names  `json:"outermost"`
	// Command runs a job, once it is followed by the directory and a part's number.
	Command []string `json:"command"`
	// Budget is in seconds.
	Budget          float64 `json:"budget,omitempty"`
	WantsStrategies bool    `json:"strategies,omitempty"`
	layout
}

type prenexing struct {
	MaxGrowth int64            `json:"max_growth,omitempty"`
	Strategy  circuit.Strategy `json:"strategy,omitempty"`
}

func (p prenexing) options() circuit.PrenexOptions { return circuit.PrenexOptions(p) }

// layout is a tree with its parts.
type layout struct {
	// Tree starts with the root. A node comes after its parent.
	Tree  []node `json:"tree"`
	Parts []part `json:"parts"`
}

// node is a choice between two nodes, a part, or a leaf with a verdict.
type node struct {
	// Move lists the outermost literals that hold from here down.
	Move names `json:"move,omitempty"`
	// Player makes Branch true in the first child, and false in the second.
	Player   player `json:"player,omitempty"`
	Branch   string `json:"branch,omitempty"`
	Children []int  `json:"children,omitempty"`
	// Part counts from 1.
	Part    int     `json:"part,omitempty"`
	Verdict verdict `json:"verdict,omitempty"`
}

// names are variables or literals, whose bytes need not be UTF-8.
type names []string

func (n names) MarshalJSON() ([]byte, error) { return json.Marshal(n.mapped(naming.Escape)) }

func (n *names) UnmarshalJSON(text []byte) error {
	err := json.Unmarshal(text, (*[]string)(n))
	*n = n.mapped(naming.Unescape)
	return err
}

func (n names) mapped(spell func(string) string) (spelled []string) {
	for _, name := range n {
		spelled = append(spelled, spell(name))
	}
	return spelled
}

type part struct {
	File     string `json:"file"`
	Checksum digest `json:"sha256"`
}

// player and verdict are spelled as their namesakes in package formula print.
type (
	player  string
	verdict string
)

var (
	players  = map[player]formula.Quantifier{"exists": formula.Exists, "forall": formula.Forall}
	verdicts = map[verdict]formula.Verdict{"unknown": formula.Unknown, "true": formula.True, "false": formula.False}
)

func (p player) isValid() bool {
	_, is := players[p]
	return is
}

func readManifest(text []byte) (*manifest, error) {
	m, err := unseal[manifest](manifestFormat, text)
	if err != nil {
		return nil, err
	}
	switch {
	case !m.Player.isValid() || m.Variables < 0 || m.Size < 0:
		return nil, fmt.Errorf("%w: it describes no formula", errDamaged)
	case len(m.Command) == 0 || slices.ContainsFunc(m.Command, breaksLine):
		return nil, fmt.Errorf("%w: its command is not one line", errDamaged)
	case m.Whole != "" && !filepath.IsLocal(m.Whole):
		return nil, fmt.Errorf("%w: the formula lies outside the directory", errDamaged)
	}
	return m, m.validate()
}

func (l *layout) validate() error {
	if slices.ContainsFunc(l.Parts, func(p part) bool { return !filepath.IsLocal(p.File) }) {
		return fmt.Errorf("%w: a part lies outside the directory", errDamaged)
	}
	if !l.isTree() {
		return fmt.Errorf("%w: its nodes are no tree over its parts", errDamaged)
	}
	return nil
}

// isTree reports whether all nodes but the root, and all parts, are used once.
func (l *layout) isTree() bool {
	var children, parts []int
	for i, n := range l.Tree {
		switch {
		case len(n.Children) == 2 && slices.Min(n.Children) > i && n.Player.isValid() && n.Part == 0 && n.Verdict == "":
			children = append(children, n.Children...)
		case len(n.Children) == 0 && n.Part != 0 && n.Verdict == "":
			parts = append(parts, n.Part)
		case len(n.Children) != 0 || n.Part != 0 || verdicts[n.Verdict] == formula.Unknown:
			return false
		}
	}
	return countsTo(len(l.Tree)-1, children) && countsTo(len(l.Parts), parts)
}

// countsTo reports whether numbers holds 1 to last, in any order.
func countsTo(last int, numbers []int) bool {
	for i, number := range slices.Sorted(slices.Values(numbers)) {
		if number != i+1 {
			return false
		}
	}
	return len(numbers) == last
}

// nameSet holds the names of variables.
type nameSet map[string]bool

func setOf(names []string) nameSet {
	set := make(nameSet, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

func (s nameSet) has(literal string) bool { return s[strings.TrimPrefix(literal, "-")] }
