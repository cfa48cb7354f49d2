package render

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/timetable-tsn/timetable/api/schedule"
)

// partBytes keeps a part, with its numbering, well under a ConfigMap's 1 MiB.
const partBytes = 900 << 10

// Digest identifies a schedule's content.
func Digest(s *schedule.Schedule) (string, error) {
	data, err := json.Marshal(s)
	return shortHash(data, 16), err
}

func shortHash(data []byte, bytes int) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:bytes])
}

// ConfigMaps returns the ConfigMaps that hold a schedule, with no namespace.
// Nearly always there is one.
func ConfigMaps(s schedule.Schedule) ([]*corev1.ConfigMap, error) {
	data, err := json.Marshal(s)
	if err != nil || len(data) <= partBytes {
		return []*corev1.ConfigMap{configMap(s, data)}, err
	}

	parts, err := split(s)
	all := make([]*corev1.ConfigMap, len(parts))
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i].Part, parts[i].Parts = i+1, len(parts)
		data, err = json.Marshal(parts[i])
		all[i] = configMap(parts[i], data)
	}
	return all, err
}

func configMap(s schedule.Schedule, data []byte) *corev1.ConfigMap {
	// Node names may differ only in what an object's name cannot hold.
	readable := strings.NewReplacer("_", "-", ".", "-").Replace(strings.ToLower(s.Node))
	name := fmt.Sprintf("%s.%s-%s", s.Network, readable, shortHash([]byte(s.Network+"/"+s.Node), 5))
	if s.Part > 1 {
		name += fmt.Sprintf(".%d", s.Part)
	}
	return &corev1.ConfigMap{
		ObjectMeta: metav1.ObjectMeta{Name: name, Labels: map[string]string{schedule.LabelNetwork: s.Network, schedule.LabelNode: s.Node}},
		Data:       map[string]string{schedule.Key: string(data)},
	}
}

// split halves a schedule until every part fits.
func split(s schedule.Schedule) ([]schedule.Schedule, error) {
	data, err := json.Marshal(s)
	if err != nil || len(data) <= partBytes {
		return []schedule.Schedule{s}, err
	}
	a, b := s, s
	a.Ports, b.Ports = halve(s.Ports)
	a.Forwarding, b.Forwarding = halve(s.Forwarding)
	a.Sends, b.Sends = halve(s.Sends)
	a.Receives, b.Receives = halve(s.Receives)
	a.Routed, b.Routed = halve(s.Routed)
	a.Shapers, b.Shapers = halve(s.Shapers)
	a.Applications, b.Applications = halve(s.Applications)
	if len(s.Ports) == 1 && len(s.Ports[0].Gates) > 1 {
		a.Ports, b.Ports = []schedule.Port{s.Ports[0]}, []schedule.Port{s.Ports[0]}
		a.Ports[0].Gates, b.Ports[0].Gates = halve(s.Ports[0].Gates)
	}
	if len(b.Ports)+len(b.Forwarding)+len(b.Sends)+len(b.Receives)+len(b.Routed)+len(b.Shapers)+len(b.Applications) == 0 {
		return nil, fmt.Errorf("one entry in the schedule of node %s is too big for a ConfigMap", s.Node)
	}

	first, err := split(a)
	if err != nil {
		return nil, err
	}
	second, err := split(b)
	return append(first, second...), err
}

func halve[T any](items []T) (first, second []T) {
	middle := (len(items) + 1) / 2
	return items[:middle], items[middle:]
}
