package solve

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAbilities(t *testing.T) {
	assert.True(t, Engine("").Can(Assumptions|Modes|Proofs))
	assert.False(t, Abstraction.Can(Assumptions|Proofs))
	assert.False(t, Engine("oracle").Can(Sharing))
}

// namesAnEngine recognises QCDCL, solve.QCDCL and the like.
func namesAnEngine(file *ast.File, expression ast.Expr) bool {
	name, isOurs := strings.CutPrefix(types.ExprString(expression), "solve.")
	return (isOurs || file.Name.Name == "solve") && ast.IsExported(name) && slices.Contains(Engines(), Engine(strings.ToLower(name)))
}

// Code asks what an engine can do, so that a new one needs only its row.
func TestNothingComparesAnEnginesName(t *testing.T) {
	positions, mentions := token.NewFileSet(), 0
	err := filepath.WalkDir("..", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			var compared []ast.Expr
			switch node := node.(type) {
			case *ast.BinaryExpr:
				compared = []ast.Expr{node.X, node.Y}
			case *ast.CaseClause:
				compared = node.List
			case *ast.SelectorExpr:
				if namesAnEngine(file, node) {
					mentions++
				}
			}
			for _, operand := range compared {
				assert.False(t, namesAnEngine(file, operand), "%v: ask Engine.Can", positions.Position(operand.Pos()))
			}
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, mentions, "the table of routes names engines")
}
