package record

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// The record of a DQBF is that of its relaxation, behind a head of its own and the
// source's dependency sets. A reader that knows only QBF stops at that head, and so
// never answers for the relaxation.

const (
	dqbfHead    = headKey + " dqbf-"
	dqbfVersion = "1"
	setsKey     = formula.NotePrefix + "sets "
)

// DQBFHistory is the history of a pipe that began with a DQBF.
type DQBFHistory struct {
	history *History
	// sets holds the source's dependency sets, as encodeSets writes them.
	sets []byte
}

func isDQBFNote(note string) bool {
	return strings.HasPrefix(note, dqbfHead) || strings.HasPrefix(note, setsKey)
}

// IsDQBF reports whether d, or the first formula of its pipe, lists dependency sets.
func IsDQBF(d *formula.DQBF) bool {
	return len(d.Dependencies) > 0 || slices.ContainsFunc(d.Relaxation.Head().Notes, isDQBFNote)
}

// ExtendDQBF is [Extend] for a stage between two DQBFs. Unless the pipe began with
// a QBF, it keeps only the Skolem functions.
func ExtendDQBF(ctx context.Context, input, output *formula.DQBF, stage Stage) (*formula.DQBF, error) {
	if !IsDQBF(input) {
		carrier, err := Extend(ctx, input.Relaxation, output.Relaxation, &stage)
		return &formula.DQBF{Relaxation: carrier}, err
	}
	sets, bare, err := unwrapSets(input)
	if err != nil {
		return nil, err
	}
	if sets == nil {
		sets = encodeSets(input.Dependencies)
	}
	if len(output.Dependencies) > 0 {
		output = strict.DQBF(output)
	}
	stage.Repairs, stage.Open, stage.Scripts = formula.Clauses{}, nil, Scripts{formula.Exists: stage.Scripts[formula.Exists]}
	carrier, err := Extend(ctx, bare, output.Relaxation, &stage)
	if err != nil {
		return nil, err
	}
	extended := &formula.DQBF{Relaxation: carrier, Dependencies: output.Dependencies}
	notes := []string{fmt.Sprint(dqbfHead, dqbfVersion, " ", sumOfSets(sets, extended))}
	for chunk := range slices.Chunk(sets, bytesPerLine) {
		notes = append(notes, setsKey+base64.StdEncoding.EncodeToString(chunk))
	}
	carrier.Head().Notes = append(notes, carrier.Head().Notes...)
	return extended, nil
}

// CarryDQBF binds the record of input, if it has one, to the same formula in another form.
func CarryDQBF(ctx context.Context, input, output *formula.DQBF) (*formula.DQBF, error) {
	if !slices.ContainsFunc(input.Relaxation.Head().Notes, isRecordNote) {
		return output, nil
	}
	return ExtendDQBF(ctx, input, output, Stage{Scripts: NewScripts(true)})
}

// ReadDQBF returns the history in d's notes, or nil if there is none.
func ReadDQBF(d *formula.DQBF) (*DQBFHistory, error) {
	sets, bare, err := unwrapSets(d)
	if err != nil || sets == nil {
		return nil, err
	}
	history, err := Read(bare)
	if err != nil {
		return nil, err
	}
	if history == nil || !history.HasSource || history.isText {
		return nil, errDamaged
	}
	return &DQBFHistory{history, sets}, nil
}

// Source returns the pipe's first formula.
func (h *DQBFHistory) Source(ctx context.Context) (*formula.DQBF, error) {
	relaxation, err := h.history.Source(ctx, nil)
	if err != nil {
		return nil, err
	}
	dependencies, isWhole := decodeSets(h.sets)
	d := &formula.DQBF{Relaxation: relaxation, Dependencies: dependencies}
	if !isWhole || d.Validate() != nil {
		return nil, errDamaged
	}
	return d, nil
}

// RestoreStrategy turns Skolem functions of the carrier into those of the source.
func (h *DQBFHistory) RestoreStrategy(ctx context.Context, s *formula.Strategy) (*formula.Strategy, error) {
	return h.history.RestoreStrategy(ctx, s)
}

var errOtherSets = fmt.Errorf("%w does not match the dependency sets, which have changed since it was written", ErrRecord)

// unwrapSets returns the sets in d's notes, if any, and its relaxation without those notes.
func unwrapSets(d *formula.DQBF) (sets []byte, bare formula.Formula, err error) {
	notes := d.Relaxation.Head().Notes
	bare = henkin.Under(d.Relaxation.Head().Prefix, d.Relaxation)
	bare.Head().Notes = slices.DeleteFunc(slices.Clone(notes), isDQBFNote)
	first := slices.IndexFunc(notes, isDQBFNote)
	if first < 0 && slices.ContainsFunc(notes, isRecordNote) {
		return nil, nil, errOtherSets
	} else if first < 0 {
		return nil, bare, nil
	}
	head, isHead := strings.CutPrefix(notes[first], dqbfHead)
	number, sum, _ := strings.Cut(head, " ")
	if isHead && number != dqbfVersion {
		return nil, nil, fmt.Errorf("%w has version dqbf-%s, and this qpipe reads dqbf-%s", ErrRecord, number, dqbfVersion)
	}
	for _, note := range notes {
		if chunk, isChunk := strings.CutPrefix(note, setsKey); isChunk && err == nil {
			sets, err = base64.StdEncoding.AppendDecode(sets, []byte(chunk))
		}
	}
	switch {
	case err != nil || !isHead || len(sets) == 0:
		return nil, nil, errDamaged
	case sum != sumOfSets(sets, d):
		return nil, nil, errOtherSets
	}
	return sets, bare, nil
}

// sumOfSets is a checksum of the source's dependency sets, and of the carrier's by name.
func sumOfSets(sets []byte, carrier *formula.DQBF) string {
	data := slices.Clone(sets)
	for _, dependency := range carrier.Dependencies {
		data = append(data, '\n')
		for _, v := range append([]formula.Var{dependency.Var}, dependency.On...) {
			data = append(append(data, ' '), carrier.Relaxation.LitName(v.Pos())...)
		}
	}
	return checksum(data)
}

// encodeSets writes the count, then each variable with 0 for the set of the one before,
// or else with its set's size plus one, and the differences between the members.
func encodeSets(dependencies []formula.Dependency) []byte {
	data := binary.AppendUvarint(nil, uint64(len(dependencies)))
	for i, dependency := range dependencies {
		data = binary.AppendUvarint(data, uint64(dependency.Var))
		if i > 0 && slices.Equal(dependency.On, dependencies[i-1].On) {
			data = append(data, 0)
			continue
		}
		data = binary.AppendUvarint(data, uint64(len(dependency.On)+1))
		var last formula.Var
		for _, x := range dependency.On {
			data, last = binary.AppendUvarint(data, uint64(x-last)), x
		}
	}
	return data
}

func decodeSets(data []byte) (dependencies []formula.Dependency, isWhole bool) {
	isWhole = true
	next := func() uint64 {
		number, size := binary.Uvarint(data)
		data, isWhole = data[max(size, 0):], isWhole && size > 0
		return number
	}
	var on []formula.Var
	for count := next(); count > 0 && isWhole; count-- {
		y := formula.Var(next())
		if size := next(); size > 0 {
			on = nil
			for x := formula.Var(0); size > 1 && isWhole; size-- {
				x += formula.Var(next())
				on = append(on, x)
			}
		}
		dependencies = append(dependencies, formula.Dependency{Var: y, On: on})
	}
	return dependencies, isWhole && len(data) == 0
}
