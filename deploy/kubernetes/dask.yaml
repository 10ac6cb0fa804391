apiVersion: apps/v1
kind: Deployment
metadata:
  name: darboux-scheduler
spec:
  replicas: 1
  selector:
    matchLabels: {app: darboux, role: scheduler}
  template:
    metadata:
      labels: {app: darboux, role: scheduler}
    spec:
      automountServiceAccountToken: false
      # Service links would set variables that begin with DARBOUX_.
      enableServiceLinks: false
      # The pause container then reaps the engines of a killed job.
      shareProcessNamespace: true
      securityContext: {runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000}
      containers:
        - name: scheduler
          image: darboux
          command:
            - dask
            - scheduler
            - --port=8786
            - --no-dashboard
            - --dashboard-address=127.0.0.1:0
            - --tls-ca-file=/tls/ca.pem
            - --tls-cert=/tls/cert.pem
            - --tls-key=/tls/key.pem
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: darboux-tls, defaultMode: 288} # 0440
---
apiVersion: v1
kind: Service
metadata:
  name: darboux-scheduler
spec:
  selector: {app: darboux, role: scheduler}
  ports:
    - port: 8786
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: darboux-worker
spec:
  replicas: 4
  selector:
    matchLabels: {app: darboux, role: worker}
  template:
    metadata:
      labels: {app: darboux, role: worker}
    spec:
      automountServiceAccountToken: false
      # Service links would set variables that begin with DARBOUX_.
      enableServiceLinks: false
      # The pause container then reaps the engines of a killed job.
      shareProcessNamespace: true
      securityContext: {runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000}
      containers:
        - name: worker
          image: darboux
          command:
            - dask
            - worker
            - tls://darboux-scheduler:8786
            - --nthreads=1
            - --no-nanny
            - --no-dashboard
            - --dashboard-address=127.0.0.1:0
            - --tls-ca-file=/tls/ca.pem
            - --tls-cert=/tls/cert.pem
            - --tls-key=/tls/key.pem
          resources:
            # A job's default memory limit follows from this one.
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: darboux-tls, defaultMode: 288} # 0440
