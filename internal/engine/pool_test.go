package engine

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEachWorkerReadsTheOthersOnceAndInOrder(t *testing.T) {
	const workers, items = 8, 500
	var pool Pool[[2]int]
	var posted, done sync.WaitGroup
	posted.Add(workers)
	for author := range workers {
		done.Go(func() {
			port, next := pool.Port(WorkerID(author), 0), make([]int, workers)
			read := func() {
				for _, item := range port.Import() {
					assert.Equal(t, next[item[0]], item[1])
					next[item[0]]++
				}
			}
			for i := range items {
				port.Exports = append(port.Exports, [2]int{author, i})
				port.Publish()
				read()
			}
			posted.Done()
			posted.Wait()
			read()
			assert.False(t, port.HasImports())
			assert.Zero(t, next[author])
			assert.Equal(t, items, next[(author+1)%workers])
		})
	}
	done.Wait()
}

func TestALateReaderMissesWhatIsNotKept(t *testing.T) {
	pool := new(Pool[int])
	writer, reader := pool.Port(0, 3), pool.Port(1, 3)
	for i := range 10 {
		writer.Exports = []int{i}
		writer.Publish()
	}
	assert.False(t, writer.HasImports())
	assert.True(t, reader.HasImports())
	assert.Equal(t, []int{7, 8, 9}, reader.Import())
}
