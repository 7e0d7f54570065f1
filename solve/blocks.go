package solve

import (
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Block names a quantifier block of an [Incremental]. Blocks count from 1 in the
// order of their making, and keep their number when others are inserted. An empty
// block has no effect, and neighbours with the same quantifier act as one.
type Block int

// maxIncrementalVar leaves the engine a selector for each variable.
const maxIncrementalVar = formula.MaxVar / 2

var errTooManyVars = fmt.Errorf("incremental solving takes at most %d variables", maxIncrementalVar)

// blockList is a prefix that grows.
type blockList struct {
	// blocks[i] is block i+1, and homes[i] is the block of variable i+1, or 0.
	blocks []formula.Block
	homes  []Block
	// order goes from the outermost block to the innermost.
	order []Block
}

func newBlockList(head *formula.Header) blockList {
	list := blockList{blocks: head.Prefix.Concat(nil), homes: make([]Block, head.MaxVar)}
	for i, block := range list.blocks {
		list.order = append(list.order, Block(i+1))
		for _, v := range block.Vars {
			list.homes[v-1] = Block(i + 1)
		}
	}
	return list
}

func (list *blockList) maxVar() formula.Var { return formula.Var(len(list.homes)) }

func (list *blockList) of(v formula.Var) Block {
	if v == 0 || v > list.maxVar() {
		return 0
	}
	return list.homes[v-1]
}

func (list *blockList) playerOf(v formula.Var) formula.Quantifier {
	return list.blocks[list.of(v)-1].Quantifier
}

func (list *blockList) check(b Block) error {
	if b < 1 || int(b) > len(list.blocks) {
		return fmt.Errorf("there is no block %d", b)
	}
	return nil
}

func (list *blockList) insert(q formula.Quantifier, position int) (Block, error) {
	if q > formula.Forall {
		return 0, fmt.Errorf("%d is no quantifier", q)
	}
	list.blocks = append(list.blocks, formula.Block{Quantifier: q})
	b := Block(len(list.blocks))
	list.order = slices.Insert(list.order, position, b)
	return b, nil
}

func (list *blockList) addVar(b Block) (formula.Var, error) {
	if err := list.check(b); err != nil {
		return 0, err
	}
	if list.maxVar() == maxIncrementalVar {
		return 0, errTooManyVars
	}
	list.homes = append(list.homes, b)
	list.blocks[b-1].Vars = append(list.blocks[b-1].Vars, list.maxVar())
	return list.maxVar(), nil
}

// prefix returns a copy of the blocks, merged.
func (list *blockList) prefix() formula.Prefix { return list.merge(list.order) }

func (list *blockList) merge(blocks []Block) (prefix formula.Prefix) {
	for _, b := range blocks {
		prefix = prefix.Append(list.blocks[b-1].Quantifier, list.blocks[b-1].Vars...)
	}
	return prefix
}

// leading returns the blocks that together are the outermost one.
func (list *blockList) leading() (leading []Block) {
	for _, b := range list.order {
		if block := list.blocks[b-1]; len(block.Vars) > 0 {
			if len(leading) > 0 && block.Quantifier != list.blocks[leading[0]-1].Quantifier {
				break
			}
			leading = append(leading, b)
		}
	}
	return leading
}

func (list *blockList) outermost() formula.Block { return list.merge(list.leading()).Outermost() }

func (list *blockList) outermostTest() func(formula.Var) bool {
	leading := list.leading()
	slices.Sort(leading)
	return func(v formula.Var) bool {
		_, isLeading := slices.BinarySearch(leading, list.of(v))
		return isLeading
	}
}
