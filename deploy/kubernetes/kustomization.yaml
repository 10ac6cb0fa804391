# See docs/clusters.md for the two secrets that these need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - postgres.yaml
  - dask.yaml
  - service.yaml
images:
  - name: darboux
    newName: darboux # the name under which you pushed the image
    newTag: 0.5.0
