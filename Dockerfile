FROM node:22-bookworm-slim AS build
WORKDIR /opt/gptserve
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build -- --strict && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# git fetches remote sources, and tini reaps the processes that tools leave behind.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates git tini \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/gptserve /opt/gptserve
RUN chmod +x /opt/gptserve/dist/bundle/gptserve.js \
  && ln -s /opt/gptserve/dist/bundle/gptserve.js /usr/local/bin/gptserve \
  && install -d -o node -g node /app /data
USER node
WORKDIR /app
ENV GPTSERVE_HOST=0.0.0.0 GPTSERVE_DATA_DIR=/data
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["tini", "--", "gptserve"]
CMD ["serve"]
