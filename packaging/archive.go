package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"
)

// file is a member of an archive. It carries nothing of the machine that packs
// it: not the owner, and not the modes, which Windows lacks.
type file struct {
	name    string
	mode    fs.FileMode
	content []byte
}

// readTree returns the files below root, of which only program is executable.
func readTree(from fs.FS, root, program string) (files []file, err error) {
	err = fs.WalkDir(from, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		f := file{name: name, mode: 0o644}
		if name == path.Join(root, program) {
			f.mode = 0o755
		}
		f.content, err = fs.ReadFile(from, name)
		files = append(files, f)
		return err
	})
	return files, err
}

func writeTarball(w io.Writer, files []file) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range files {
		err := archive.WriteHeader(&tar.Header{Name: f.name, Mode: int64(f.mode), Size: int64(len(f.content)), ModTime: time.Now().Truncate(time.Second)})
		if err == nil {
			_, err = archive.Write(f.content)
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, files []file) error {
	archive := zip.NewWriter(w)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: time.Now()}
		header.SetMode(f.mode)
		member, err := archive.CreateHeader(header)
		if err == nil {
			_, err = member.Write(f.content)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// compressEach replaces each file of a directory with its .gz.
func compressEach(directory string) error {
	files, err := readTree(os.DirFS(directory), ".", "")
	for _, f := range files {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, writeErr := w.Write(f.content)
		name := filepath.Join(directory, f.name)
		err = errors.Join(err, writeErr, w.Close(), os.WriteFile(name+".gz", packed.Bytes(), 0o666), os.Remove(name))
	}
	return err
}

func copyFile(to, from string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, content, 0o666)
}
