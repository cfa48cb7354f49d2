package record

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

const (
	// LabelNetwork is on the head and the chunks, and names their network.
	LabelNetwork = "timetable.dev/record"
	// LabelSequence is on each chunk, and names the commit that it is part of.
	LabelSequence = "timetable.dev/sequence"

	headKey  = "head.json"
	chunkKey = "chunk"
	// chunkBytes leaves room for base64, should a backup store a chunk as text.
	chunkBytes = 700 << 10
)

var (
	// ErrNotFound means that a network has no head.
	ErrNotFound = errors.New("no plan of record")
	// ErrDamaged means that a head is there, but that the record cannot be read.
	ErrDamaged = errors.New("the plan of record is damaged")
)

// head is the content of the head ConfigMap.
type head struct {
	Version int `json:"version"`
	// Epoch and Revision are there for people.
	Epoch    int64    `json:"epoch"`
	Revision int64    `json:"revision"`
	SHA256   string   `json:"sha256"`
	Chunks   []string `json:"chunks"`
}

// Stored is a record as ConfigMaps.
type Stored struct {
	Head   *corev1.ConfigMap
	Chunks []*corev1.ConfigMap
}

// HeadName returns the name of a network's head.
func HeadName(network string) string { return network + ".plan" }

// Encode returns the ConfigMaps that hold the record, with no namespace. The
// chunks must be written before the head.
func (r *Record) Encode() (Stored, error) {
	var packed bytes.Buffer
	zip, err := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if err != nil {
		return Stored{}, err
	}
	if err := errors.Join(json.NewEncoder(zip).Encode(r), zip.Close()); err != nil {
		return Stored{}, err
	}

	network := r.Input.Network.Name
	h := head{Version: Version, Epoch: r.Epoch, Revision: r.Plan.Revision, SHA256: digest(packed.Bytes())}
	var stored Stored
	for part := range slices.Chunk(packed.Bytes(), chunkBytes) {
		name := fmt.Sprintf("%s.%d-%s-%d", HeadName(network), r.Sequence, h.SHA256[:10], len(h.Chunks))
		h.Chunks = append(h.Chunks, name)
		stored.Chunks = append(stored.Chunks, &corev1.ConfigMap{
			ObjectMeta: metav1.ObjectMeta{Name: name, Labels: map[string]string{LabelNetwork: network, LabelSequence: strconv.FormatInt(r.Sequence, 10)}},
			Immutable:  new(true),
			BinaryData: map[string][]byte{chunkKey: part},
		})
	}
	text, err := json.Marshal(h)
	stored.Head = &corev1.ConfigMap{
		ObjectMeta: metav1.ObjectMeta{Name: HeadName(network), Labels: map[string]string{LabelNetwork: network}},
		Data:       map[string]string{headKey: string(text)},
	}
	return stored, err
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// Getter reads one namespace's ConfigMaps from the API server, not from a cache.
type Getter interface {
	Get(ctx context.Context, name string, options metav1.GetOptions) (*corev1.ConfigMap, error)
}

// Fetch reads a network's record.
func Fetch(ctx context.Context, from Getter, network string) (*Record, error) {
	r, _, err := Load(ctx, from, network)
	return r, err
}

// Load reads a network's record, and the ConfigMaps that hold it. With
// ErrDamaged it still returns the head.
func Load(ctx context.Context, from Getter, network string) (*Record, Stored, error) {
	var stored Stored
	var damage error
	// A commit may remove the chunks between two reads. Only a head that stays
	// the same shows damage.
	for {
		latest, err := from.Get(ctx, HeadName(network), metav1.GetOptions{})
		switch {
		case apierrors.IsNotFound(err):
			return nil, Stored{}, ErrNotFound
		case err != nil:
			return nil, Stored{}, err
		case stored.Head != nil && latest.ResourceVersion == stored.Head.ResourceVersion:
			return nil, stored, damage
		}
		stored = Stored{Head: latest}
		r, err := stored.read(ctx, from, network)
		if !errors.Is(err, ErrDamaged) {
			return r, stored, err
		}
		damage = err
	}
}

func (s *Stored) read(ctx context.Context, from Getter, network string) (*Record, error) {
	var h head
	if err := json.Unmarshal([]byte(s.Head.Data[headKey]), &h); err != nil {
		return nil, fmt.Errorf("%w: ConfigMap %s: %s: %w", ErrDamaged, s.Head.Name, headKey, err)
	}
	if h.Version != Version {
		return nil, fmt.Errorf("%w, or from a newer release: its format version is %d, and this release reads %d", ErrDamaged, h.Version, Version)
	}

	var packed []byte
	for _, name := range h.Chunks {
		chunk, err := from.Get(ctx, name, metav1.GetOptions{})
		if apierrors.IsNotFound(err) {
			return nil, fmt.Errorf("%w: ConfigMap %s is missing", ErrDamaged, name)
		} else if err != nil {
			return nil, err
		}
		s.Chunks, packed = append(s.Chunks, chunk), append(packed, chunk.BinaryData[chunkKey]...)
	}
	if digest(packed) != h.SHA256 {
		return nil, fmt.Errorf("%w: its chunks do not match the checksum in ConfigMap %s", ErrDamaged, s.Head.Name)
	}
	r, err := unpack(packed, network)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return r, nil
}

func unpack(packed []byte, network string) (*Record, error) {
	zip, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	r := &Record{}
	if err := json.NewDecoder(zip).Decode(r); err != nil {
		return nil, err
	}
	if r.Plan == nil || r.Plan.Network != network {
		return nil, fmt.Errorf("it holds no plan for network %q", network)
	}
	return r, r.Plan.Validate()
}
