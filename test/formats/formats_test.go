// Package formats holds every release to what earlier ones stored. The files in
// testdata were written by the release that introduced each format. Never
// regenerate them: add a folder.
package formats

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/timetable-tsn/timetable/api/schedule"
	"github.com/timetable-tsn/timetable/internal/manifest"
	"github.com/timetable-tsn/timetable/internal/record"
	"github.com/timetable-tsn/timetable/internal/render"
	"github.com/timetable-tsn/timetable/solver"
)

// backup is the output of `kubectl get configmaps -o json`.
type backup corev1.ConfigMapList

func (b *backup) Get(_ context.Context, name string, _ metav1.GetOptions) (*corev1.ConfigMap, error) {
	for i := range b.Items {
		if b.Items[i].Name == name {
			return &b.Items[i], nil
		}
	}
	return nil, apierrors.NewNotFound(corev1.Resource("configmaps"), name)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestWhatWasStoredOpensAndMovesNothing(t *testing.T) {
	for _, release := range must(os.ReadDir("testdata")) {
		t.Run(release.Name(), func(t *testing.T) {
			folder := filepath.Join("testdata", release.Name())
			var saved backup
			if err := json.Unmarshal(must(os.ReadFile(filepath.Join(folder, "configmaps.json"))), &saved); err != nil {
				t.Fatal(err)
			}
			network := strings.TrimSuffix(saved.Items[slices.IndexFunc(saved.Items, func(cm corev1.ConfigMap) bool { return strings.HasSuffix(cm.Name, ".plan") })].Name, ".plan")
			r := must(record.Fetch(t.Context(), &saved, network))
			if file := must(manifest.ReadPlan(filepath.Join(folder, "plan.json"), nil, network)); !reflect.DeepEqual(file, r.Plan) {
				t.Error("the plan file and the plan of record differ")
			}

			m, problems := r.Input.Plannable()
			if len(problems) > 0 {
				t.Fatal(problems)
			}
			if next := must(solver.Solve(t.Context(), solver.Request{Model: m, Previous: r.Plan})); next.Plan != r.Plan {
				t.Errorf("planning again changed %+v", next.Plan.Change)
			}
			for _, cm := range must(r.Publication(render.Schedules(m, r.Plan))) {
				if was := must(saved.Get(t.Context(), cm.Name, metav1.GetOptions{})); was.Data[schedule.Key] != cm.Data[schedule.Key] {
					t.Errorf("%s was\n%s\nand would become\n%s", cm.Name, was.Data[schedule.Key], cm.Data[schedule.Key])
				}
			}
		})
	}
}
