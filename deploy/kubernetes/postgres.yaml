apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: darboux-postgres
spec:
  serviceName: darboux-postgres
  selector:
    matchLabels: {app: darboux, role: postgres}
  template:
    metadata:
      labels: {app: darboux, role: postgres}
    spec:
      containers:
        - name: postgres
          image: postgres:16
          env:
            - {name: POSTGRES_USER, value: darboux}
            - {name: PGDATA, value: /store/data}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: darboux-postgres, key: password}
          readinessProbe:
            exec:
              command: [pg_isready, --host=127.0.0.1, --username=darboux]
          volumeMounts:
            - {name: store, mountPath: /store}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: darboux-postgres
spec:
  clusterIP: None
  selector: {app: darboux, role: postgres}
  ports:
    - port: 5432
