package controllers

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

const (
	// labelOwned marks the only ConfigMaps that the operator caches.
	labelOwned = "timetable.dev/owned"
	// parallelWrites is where more writes at once stop paying.
	parallelWrites = 16
	// maxAttempts bounds the retries of one write after conflicts.
	maxAttempts = 3
)

// configMaps reads and writes one network's ConfigMaps. It remembers what it
// last saw of each, because the cache may not have caught up with its writes.
type configMaps struct {
	client    client.Client
	live      client.Reader
	namespace string
	owner     metav1.OwnerReference

	mu    sync.Mutex
	known map[string]*corev1.ConfigMap
}

func newConfigMaps(c client.Client, live client.Reader, namespace string, owner metav1.OwnerReference) *configMaps {
	return &configMaps{client: c, live: live, namespace: namespace, owner: owner, known: map[string]*corev1.ConfigMap{}}
}

func (c *configMaps) note(name string, cm *corev1.ConfigMap) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.known[name] = cm; cm == nil {
		delete(c.known, name)
	}
}

// Get reads from the API server, as record.Getter asks.
func (c *configMaps) Get(ctx context.Context, name string, _ metav1.GetOptions) (*corev1.ConfigMap, error) {
	cm := &corev1.ConfigMap{}
	if err := c.live.Get(ctx, client.ObjectKey{Namespace: c.namespace, Name: name}, cm); err != nil {
		if apierrors.IsNotFound(err) {
			c.note(name, nil)
		}
		return nil, err
	}
	c.note(name, cm)
	return cm, nil
}

// current returns a ConfigMap, or nil. It asks the API server only when the
// cache and its own memory disagree.
func (c *configMaps) current(ctx context.Context, name string) (*corev1.ConfigMap, error) {
	c.mu.Lock()
	known := c.known[name]
	c.mu.Unlock()

	cached := &corev1.ConfigMap{}
	err := c.client.Get(ctx, client.ObjectKey{Namespace: c.namespace, Name: name}, cached)
	switch {
	case known == nil && err != nil:
		return nil, client.IgnoreNotFound(err)
	case known == nil || err == nil && cached.ResourceVersion == known.ResourceVersion:
		return cached, nil
	}
	cm, err := c.Get(ctx, name, metav1.GetOptions{})
	return cm, client.IgnoreNotFound(err)
}

func (c *configMaps) owns(cm *corev1.ConfigMap) bool {
	owner := metav1.GetControllerOfNoCopy(cm)
	return owner != nil && owner.UID == c.owner.UID && cm.Labels[labelOwned] == "true"
}

func sameData(a, b *corev1.ConfigMap) bool {
	return maps.Equal(a.Data, b.Data) && maps.EqualFunc(a.BinaryData, b.BinaryData, bytes.Equal)
}

func (c *configMaps) matches(existing, wanted *corev1.ConfigMap) bool {
	for key, value := range wanted.Labels {
		if existing.Labels[key] != value {
			return false
		}
	}
	return c.owns(existing) && sameData(existing, wanted)
}

// swap replaces existing with wanted, or creates it if existing is nil. It
// fails if the API server holds anything else. Other people's labels and
// annotations stay, and none are copied from the TTNetwork: GitOps tools would
// take the ConfigMap for theirs, and prune it.
func (c *configMaps) swap(ctx context.Context, existing, wanted *corev1.ConfigMap) (*corev1.ConfigMap, error) {
	if existing != nil && existing.Immutable != nil && *existing.Immutable && (wanted.Immutable == nil || !sameData(existing, wanted)) {
		if err := c.remove(ctx, existing); err != nil {
			return nil, err
		}
		existing = nil
	}

	cm := wanted.DeepCopy()
	if existing != nil {
		cm.ObjectMeta = *existing.ObjectMeta.DeepCopy()
	}
	cm.Namespace = c.namespace
	metav1.SetMetaDataLabel(&cm.ObjectMeta, labelOwned, "true")
	maps.Copy(cm.Labels, wanted.Labels)
	cm.OwnerReferences = append(slices.DeleteFunc(cm.OwnerReferences, func(ref metav1.OwnerReference) bool {
		return ref.Kind == c.owner.Kind || ref.Controller != nil && *ref.Controller
	}), c.owner)

	var err error
	if existing == nil {
		err = c.client.Create(ctx, cm)
	} else {
		err = c.client.Update(ctx, cm)
	}
	if err != nil {
		return nil, err
	}
	c.note(cm.Name, cm)
	return cm, nil
}

// veto may forbid replacing a ConfigMap.
type veto func(existing, wanted *corev1.ConfigMap) error

// ensure makes a ConfigMap match, and writes only if it does not.
func (c *configMaps) ensure(ctx context.Context, wanted *corev1.ConfigMap, forbid veto) (*corev1.ConfigMap, error) {
	existing, err := c.current(ctx, wanted.Name)
	for attempt := 1; err == nil; attempt++ {
		if existing != nil && c.matches(existing, wanted) {
			return existing, nil
		}
		if existing != nil && forbid != nil {
			if err := forbid(existing, wanted); err != nil {
				return nil, err
			}
		}
		written, failure := c.swap(ctx, existing, wanted)
		if attempt == maxAttempts || !apierrors.IsConflict(failure) && !apierrors.IsAlreadyExists(failure) && !apierrors.IsNotFound(failure) {
			return written, failure
		}
		// One that has lost its label exists, but not in the cache.
		existing, err = c.Get(ctx, wanted.Name, metav1.GetOptions{})
		err = client.IgnoreNotFound(err)
	}
	return nil, err
}

// ensureAll does not stop at a failure: one node must not hold up the others.
func (c *configMaps) ensureAll(ctx context.Context, wanted []*corev1.ConfigMap, forbid veto) ([]*corev1.ConfigMap, error) {
	written := make([]*corev1.ConfigMap, len(wanted))
	var group errgroup.Group
	group.SetLimit(parallelWrites)
	for i, cm := range wanted {
		group.Go(func() (err error) {
			written[i], err = c.ensure(ctx, cm, forbid)
			return err
		})
	}
	return written, group.Wait()
}

// list returns the operator's ConfigMaps whose label names this network.
func (c *configMaps) list(ctx context.Context, from client.Reader, label string) ([]corev1.ConfigMap, error) {
	var all corev1.ConfigMapList
	err := from.List(ctx, &all, client.InNamespace(c.namespace), client.MatchingLabels{labelOwned: "true", label: c.owner.Name})
	return all.Items, err
}

func (c *configMaps) remove(ctx context.Context, cm *corev1.ConfigMap) error {
	c.note(cm.Name, nil)
	return client.IgnoreNotFound(c.client.Delete(ctx, cm.DeepCopy(), client.Preconditions{ResourceVersion: &cm.ResourceVersion}))
}

func (c *configMaps) removeWhere(ctx context.Context, from client.Reader, label string, doomed func(*corev1.ConfigMap) bool) error {
	all, err := c.list(ctx, from, label)
	for i := 0; i < len(all) && err == nil; i++ {
		if doomed(&all[i]) {
			err = c.remove(ctx, &all[i])
		}
	}
	return err
}
