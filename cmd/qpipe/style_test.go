package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoIfHidesAStatement(t *testing.T) {
	positions, ifs := token.NewFileSet(), 0
	err := filepath.WalkDir("../..", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if statement, isIf := node.(*ast.IfStmt); isIf {
				ifs++
				assert.False(t, hidesAStatement(statement), "%v: give the initialiser its own line", positions.Position(node.Pos()))
			}
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, ifs)
}

// hidesAStatement reports whether an initialiser neither declares nor takes an error.
func hidesAStatement(statement *ast.IfStmt) bool {
	assignment, isAssignment := statement.Init.(*ast.AssignStmt)
	if !isAssignment {
		return statement.Init != nil
	}
	takesError := types.ExprString(assignment.Lhs[len(assignment.Lhs)-1]) == "err" && types.ExprString(statement.Cond) == "err != nil"
	return assignment.Tok != token.DEFINE && !takesError
}

func TestWhatCountsAsAHiddenStatement(t *testing.T) {
	for head, isHidden := range map[string]bool{
		"x > 0": false, "x := f(); x > 0": false, "x, err = f(); err != nil": false,
		"x = f(); x > 0": true, "n++; n > 0": true, "n += 2; n > 0": true, "stop(); err != nil": true, "err = f(); err == nil": true,
	} {
		function, err := parser.ParseExpr("func() { if " + head + " {} }")
		require.NoError(t, err)
		assert.Equal(t, isHidden, hidesAStatement(function.(*ast.FuncLit).Body.List[0].(*ast.IfStmt)), head)
	}
}
