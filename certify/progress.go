package certify

// Progress tells how far a check has come.
type Progress struct {
	// Parts counts the clauses and the entries of decision lists that have been found to
	// need a search, and Done those that are proven. A check may end before all are.
	Done, Parts int
	// Conflicts are those of the first thread.
	Conflicts int64
}

// advance counts a part as done.
func (s *search) advance() {
	s.progress.Done++
	s.reportProgress()
}

func (s *search) reportProgress() {
	if s.report != nil {
		s.progress.Conflicts = s.solver.Conflicts
		s.report(s.progress)
	}
}
