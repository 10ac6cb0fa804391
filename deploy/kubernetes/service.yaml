apiVersion: apps/v1
kind: Deployment
metadata:
  name: darboux-service
spec:
  replicas: 1
  selector:
    matchLabels: {app: darboux, role: service}
  template:
    metadata:
      labels: {app: darboux, role: service}
    spec:
      automountServiceAccountToken: false
      # Service links would set variables that begin with DARBOUX_.
      enableServiceLinks: false
      # The pause container then reaps the engines of a killed job.
      shareProcessNamespace: true
      securityContext: {runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000}
      containers:
        - name: service
          image: darboux
          command:
            - darboux
            - run
            - --watch
            - --scheduler=tls://darboux-scheduler:8786
            - --tls=/tls
          env:
            - name: DARBOUX_DB
              value: postgresql://darboux@darboux-postgres/darboux
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: darboux-postgres, key: password}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: darboux-tls, defaultMode: 288} # 0440
